// Writes a DOM node as tokens.

/* global HTMLOptionElement, HTMLSelectElement, HTMLTemplateElement, HTMLTextAreaElement */

import { heldHandlers } from "./held-handlers.mjs";
import { shadowRoots } from "./hidden-state.mjs";
import { shownAs } from "./image-maps.mjs";
import {
  Documents,
  ELEMENT_NODE,
  Elements,
  HTML_NAMESPACE,
  Inputs,
  Nodes,
  ShadowRoots,
  attempt,
  hooks,
  includes,
  nativeGetter,
  push,
} from "./intrinsics.mjs";
import { listenersOf } from "./listeners.mjs";
import { isOfTheApp } from "./owners.mjs";
import { END } from "./wire.mjs";

const TEXT_NODE = 3;
const COMMENT_NODE = 8;
const DOCUMENT_NODE = 9;
const DOCTYPE_NODE = 10;
const FRAGMENT_NODE = 11;
const RECORDED_TYPES = [ELEMENT_NODE, TEXT_NODE, COMMENT_NODE, DOCUMENT_NODE, DOCTYPE_NODE, FRAGMENT_NODE];

const FORM_CONTROLS = ["button", "input", "select", "textarea"];

/** `Listener::HELD` in the crate `model`. */
const HELD = "held ";

const textAreaValue = nativeGetter(HTMLTextAreaElement.prototype, "value");
const selectValue = nativeGetter(HTMLSelectElement.prototype, "value");
const isSelected = nativeGetter(HTMLOptionElement.prototype, "selected");
const templateContent = nativeGetter(HTMLTemplateElement.prototype, "content");

/**
 * False for an attribute, and for an object that only inherits from a node's prototype.
 * @type {(object: any) => boolean}
 */
export const isTreeNode = (object) => includes(RECORDED_TYPES, attempt(() => Nodes.nodeType(object)) ?? 0);

/** Open or closed. @type {(element: Element) => ShadowRoot | null} */
export const shadowRootOf = (element) => shadowRoots.get(element) ?? Elements.shadowRoot(element);

/** The focused element itself, where the document names only the host around it. @param {Document} document */
function focusIn(document) {
  let focused = Documents.activeElement(document);
  for (let root; focused && (root = shadowRootOf(focused)) && ShadowRoots.activeElement(root); ) {
    focused = ShadowRoots.activeElement(root);
  }
  return focused;
}

/** @type {(element: Element) => boolean} */
export const isVisible = (element) =>
  Elements.checkVisibility(shownAs(element), { visibilityProperty: true });

/** The local name of an HTML element, and the empty string for any other. @type {(element: Element) => string} */
export const htmlName = (element) =>
  Elements.namespaceURI(element) === HTML_NAMESPACE ? Elements.localName(element) : "";

/** Pairs of a property's name and its value. @type {(tokens: unknown[], element: any) => void} */
export function pushFormState(tokens, element) {
  switch (htmlName(element)) {
    case "input":
      push(tokens, "value", Inputs.value(element), "checked", Inputs.checked(element));
      push(tokens, "indeterminate", Inputs.indeterminate(element));
      break;
    case "textarea":
      push(tokens, "value", textAreaValue(element));
      break;
    case "select":
      push(tokens, "value", selectValue(element));
      break;
    case "option":
      push(tokens, "selected", isSelected(element));
  }
}

/** @type {ShadowRoot[]} */
let rootsRead = [];

/** The connected shadow roots that were read since the last call. */
export function takeShadowRoots() {
  const roots = rootsRead;
  rootsRead = [];
  return roots;
}

/** @typedef {(element: Element) => boolean} HitTest */

/** @type {(tokens: unknown[], element: Element, isExposed: HitTest) => import("./listeners.mjs").Listener[]} */
function pushElement(tokens, element, isExposed) {
  const name = htmlName(element);
  push(tokens, "element", Elements.localName(element), name ? null : (Elements.namespaceURI(element) ?? ""));
  const attributes = Elements.getAttributeNames(element);
  for (const attribute of attributes) {
    const value = Elements.getAttribute(element, attribute) ?? "";
    push(tokens, attribute, attribute[0] === "o" ? hooks.originalHandler(value) : value);
  }
  push(tokens, END);
  pushFormState(tokens, element);
  if (includes(attributes, "popover")) push(tokens, "popoverOpen", Elements.matches(element, ":popover-open"));
  const listeners = listenersOf(element, attributes);
  for (const { type, callback } of heldHandlers(element)) {
    if (isOfTheApp(callback)) push(listeners, { type: HELD + type, callback, capture: false, once: false, handler: false });
  }
  const visible = listeners.length > 0 || includes(FORM_CONTROLS, name) ? isVisible(element) : null;
  if (visible && listeners.length > 0 && isExposed(element)) push(tokens, "exposed", true);
  push(tokens, END, shadowRootOf(element), name === "template" ? templateContent(element) : null, visible);
  return listeners;
}

/**
 * Returns the node's listeners, which it has to look up anyway.
 * @type {(tokens: unknown[], node: any, isExposed: HitTest) => import("./listeners.mjs").Listener[]}
 */
export function pushNode(tokens, node, isExposed) {
  push(tokens, "node", Nodes.parentNode(node));
  for (let child = Nodes.firstChild(node); child; child = Nodes.nextSibling(child)) push(tokens, child);
  push(tokens, END);
  switch (Nodes.nodeType(node)) {
    case ELEMENT_NODE:
      return pushElement(tokens, node, isExposed);
    case TEXT_NODE:
      push(tokens, "text", Nodes.nodeValue(node));
      break;
    case COMMENT_NODE:
      push(tokens, "comment", Nodes.nodeValue(node));
      break;
    case DOCUMENT_NODE:
      push(tokens, "document", Documents.readyState(node), focusIn(node));
      break;
    case DOCTYPE_NODE:
      push(tokens, "doctype");
      break;
    default: {
      const host = attempt(() => ShadowRoots.host(node));
      if (host && Nodes.isConnected(node)) push(rootsRead, node);
      if (host) push(tokens, "shadow", host, ShadowRoots.mode(node) === "open");
      else push(tokens, "fragment");
    }
  }
  return listenersOf(node);
}
