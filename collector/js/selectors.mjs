// Names elements in a way that holds in another run, and finds them by those names.

/* global CSS, DocumentFragment, NodeList, document, window */

import {
  Documents,
  ELEMENT_NODE,
  Elements,
  Nodes,
  ShadowRoots,
  Strings,
  attempt,
  exec,
  nativeGetter,
  natives,
  push,
} from "./intrinsics.mjs";
import { shadowRootOf } from "./nodes.mjs";

/** Steps from a shadow host into its root. An escaped identifier never holds it. */
const INTO_SHADOW = " >>> ";
/** An id or class that was made from a time, a random number or a large counter. */
const GENERATED = /\d{5}|[\da-f]{8}-/;
const FIRST_WORD = /\S+/;

const Fragments = natives(DocumentFragment.prototype);
const listLength = nativeGetter(NodeList.prototype, "length");
const { escape: escapeIdentifier } = CSS;

/** @type {(root: Document | ShadowRoot, selector: string) => NodeListOf<Element>} */
const query = (root, selector) =>
  root === document
    ? Documents.querySelectorAll(document, selector)
    : Fragments.querySelectorAll(/** @type {ShadowRoot} */ (root), selector);

/** @type {(root: Document | ShadowRoot, selector: string) => Element[]} */
export function queryAll(root, selector) {
  const list = query(root, selector);
  /** @type {Element[]} */
  const elements = [];
  for (let at = 0, length = listLength(list); at < length; at++) push(elements, list[at]);
  return elements;
}

/** @type {(element: Element, attribute: "id" | "class" | "name") => string} */
function stableWord(element, attribute) {
  const word = exec(FIRST_WORD, Elements.getAttribute(element, attribute) ?? "")?.[0] ?? "";
  return exec(GENERATED, word) ? "" : word;
}

/** The parent of an element, or the host of the shadow root that it is a child of. @type {(element: Element) => Element | undefined} */
export function containerOf(element) {
  const parent = /** @type {any} */ (Nodes.parentNode(element));
  if (!parent || parent === document) return undefined;
  return Nodes.nodeType(parent) === ELEMENT_NODE ? parent : attempt(() => ShadowRoots.host(parent));
}

/**
 * A short selector that matches `element` only.
 * @param {Element} element
 * @param {Map<Element, string>} known The selectors made so far, while the document has not changed.
 * @returns {string}
 */
export function selectorOf(element, known) {
  const made = known.get(element) ?? makeSelector(element, known);
  known.set(element, made);
  return made;
}

/** @type {(element: Element, known: Map<Element, string>) => string} */
function makeSelector(element, known) {
  const root = /** @type {Document | ShadowRoot} */ (Nodes.getRootNode(element));
  const prefix =
    root === document
      ? ""
      : selectorOf(ShadowRoots.host(/** @type {ShadowRoot} */ (root)), known) + INTO_SHADOW;
  const tag = escapeIdentifier(Elements.localName(element));
  const [id, name, firstClass] = [
    stableWord(element, "id"),
    stableWord(element, "name"),
    stableWord(element, "class"),
  ];
  const short = firstClass ? `${tag}.${escapeIdentifier(firstClass)}` : tag;
  for (const selector of [
    id && `#${escapeIdentifier(id)}`,
    name && `${tag}[name=${escapeIdentifier(name)}]`,
    short,
  ]) {
    const matches = selector && query(root, selector);
    if (matches && listLength(matches) === 1 && matches[0] === element) return prefix + selector;
  }

  const parent = Nodes.parentElement(element);
  if (!parent && root === document) return ":root";
  let position = 1;
  for (
    let other = Elements.previousElementSibling(element);
    other;
    other = Elements.previousElementSibling(other)
  ) {
    position++;
  }
  const isOnlyChild = position === 1 && !Elements.nextElementSibling(element);
  const step = isOnlyChild ? short : `${short}:nth-child(${position})`;
  return `${parent ? selectorOf(parent, known) : `${prefix}:host`} > ${step}`;
}

/** @type {(selector: string) => Element | undefined} */
export const findElement = (selector) => attempt(() => follow(selector));

/** It throws if the selector is not valid. @type {(selector: string) => Element | undefined} */
function follow(selector) {
  /** @type {Document | ShadowRoot | null} */
  let root = document;
  let rest = selector;
  for (
    let end;
    (end = Strings.indexOf(rest, INTO_SHADOW)) >= 0;
    rest = Strings.slice(rest, end + INTO_SHADOW.length)
  ) {
    /** @type {Element | undefined} */
    const host = query(root, Strings.slice(rest, 0, end))[0];
    root = host ? shadowRootOf(host) : null;
    if (!root) return undefined;
  }
  return query(root, rest)[0];
}

/** @type {(element: Element) => string} */
function kindOf(element) {
  const word = stableWord(element, "id") || stableWord(element, "name") || stableWord(element, "class");
  let letters = "";
  for (let at = 0; at < word.length; at++) if (word[at] < "0" || word[at] > "9") letters += word[at];
  return `${Elements.localName(element)} ${letters}`;
}

/**
 * What an event target has in common with its likes, such as the other rows of its list.
 * @type {(target: any) => string}
 */
export function familyOf(target) {
  if (target === window || target === document) return target === window ? "window" : "document";
  if (attempt(() => Nodes.nodeType(target)) !== ELEMENT_NODE) return "";
  const container = containerOf(target);
  return `${container ? kindOf(container) : ""} > ${kindOf(target)}`;
}
