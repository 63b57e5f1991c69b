// The ARIA roles and accessible names of controls, as far as they can be told for sure.

/* global CSSStyleDeclaration, NodeList */

import { Documents, ELEMENT_NODE, Elements, Inputs, Nodes, Strings, exec, find, includes, join, nativeGetter, push, uncurry } from "./intrinsics.mjs";
import { htmlName, shadowRootOf } from "./nodes.mjs";
import { containerOf, queryAll } from "./selectors.mjs";

/**
 * @typedef {object} Reading What is known while one name is computed.
 * @property {Element} control
 * @property {boolean} isSure It turns false at a part that Playwright may read in another way.
 */

const TEXT_NODE = 3;
const NAMED_BY_CONTENT = ["button", "link", "checkbox", "radio", "switch", "tab", "option", "treeitem", "heading", "menuitem", "menuitemcheckbox", "menuitemradio"];
const ROLES = [...NAMED_BY_CONTENT, "textbox", "searchbox", "combobox", "listbox", "slider", "spinbutton", "img", "form", "dialog", "menu"];
const BUTTON_TYPES = ["button", "submit", "reset", "image", "file"];
const FIELDS = ["input", "select", "textarea"];

const { getComputedStyle } = globalThis;
const propertyValue = uncurry(CSSStyleDeclaration.prototype.getPropertyValue);
const listLength = nativeGetter(NodeList.prototype, "length");
/** The getter of `labels` for each tag that has one. @type {Record<string, ((element: Element) => NodeListOf<Element>) | undefined>} */
const LABELS = Object.create(null);
for (const [tag, name] of [["input", "Input"], ["select", "Select"], ["textarea", "TextArea"], ["button", "Button"]]) {
  LABELS[tag] = nativeGetter(Reflect.get(globalThis, `HTML${name}Element`).prototype, "labels");
}

/** @type {(element: Element, property: string, pseudo?: string) => string} */
const styleOf = (element, property, pseudo) => propertyValue(getComputedStyle(element, pseudo), property);

/** @type {(text: string) => string[]} */
function wordsOf(text) {
  /** @type {string[]} */
  const words = [];
  const pattern = /\S+/g;
  for (let match; (match = exec(pattern, text)); ) push(words, match[0]);
  return words;
}

/** With single spaces, and none at its ends. @type {(text: string | null) => string} */
export const normalized = (text) => join(wordsOf(text ?? ""), " ");

/** @type {(element: Element, name: string) => string} */
export const attributeOf = (element, name) => normalized(Elements.getAttribute(element, name));

/** The empty string for a role that no control goes by. @type {(element: Element) => string} */
export function roleOf(element) {
  const given = wordsOf(attributeOf(element, "role"))[0];
  if (given) return includes(ROLES, given) ? given : "";
  const tag = htmlName(element);
  if (tag === "input") return roleOfInput(/** @type {HTMLInputElement} */ (element));
  if (tag === "select") return Elements.matches(element, '[multiple], [size]:not([size="0"], [size="1"])') ? "listbox" : "combobox";
  if (tag === "textarea") return "textbox";
  if (tag === "a" || tag === "area") return Elements.hasAttribute(element, "href") ? "link" : "";
  if (exec(/^h[1-6]$/, tag)) return "heading";
  if (Elements.localName(element) === "svg") return "img";
  return includes(["button", "option", "img", "form", "dialog"], tag) ? tag : "";
}

/** @type {(input: HTMLInputElement) => string} */
function roleOfInput(input) {
  const type = Inputs.type(input);
  if (includes(BUTTON_TYPES, type)) return "button";
  if (type === "checkbox" || type === "radio") return type;
  if (type === "number" || type === "range") return type === "number" ? "spinbutton" : "slider";
  if (type === "hidden") return "";
  if (Inputs.list(input)) return "combobox";
  return type === "search" ? "searchbox" : "textbox";
}

/** @type {(element: Element) => boolean} */
const hidesItself = (element) => attributeOf(element, "aria-hidden") === "true" || styleOf(element, "display") === "none";

/** Whether assistive technology, and so a search by role, passes over it. @type {(element: Element) => boolean} */
export function isHiddenFromReaders(element) {
  for (let around = /** @type {Element | undefined} */ (element); around; around = containerOf(around)) {
    if (attributeOf(around, "aria-hidden") === "true") return true;
  }
  return !Elements.checkVisibility(element, { visibilityProperty: true });
}

/** @type {(element: Element) => Element[]} */
function referencedLabels(element) {
  /** @type {Element[]} */
  const labels = [];
  const root = /** @type {Document} */ (Nodes.getRootNode(element));
  for (const id of wordsOf(attributeOf(element, "aria-labelledby"))) {
    const label = Nodes.ownerDocument(element) === root
      ? Documents.getElementById(root, id)
      : find(queryAll(root, "[id]"), (other) => Elements.id(other) === id);
    if (label) push(labels, label);
  }
  return labels;
}

/** @type {(element: Element) => Element[]} */
function ownLabels(element) {
  /** @type {Element[]} */
  const labels = [];
  const list = LABELS[htmlName(element)]?.(element);
  for (let at = 0; list && at < listLength(list); at++) push(labels, list[at]);
  return labels;
}

/** The texts by which a search by label finds it. @type {(element: Element) => string[]} */
export function labelsOf(element) {
  const [referenced, given] = [referencedLabels(element), attributeOf(element, "aria-label")];
  if (referenced.length === 0 && given) return [given];
  /** @type {string[]} */
  const texts = [];
  for (const label of referenced.length > 0 ? referenced : ownLabels(element)) push(texts, normalized(Nodes.textContent(label)));
  return texts;
}

/** @type {(element: Element, role: string) => {text: string, isSure: boolean}} */
export function accessibleName(element, role) {
  const reading = { control: element, isSure: true };
  const text = normalized(nameOfControl(element, role, reading));
  return { text, isSure: reading.isSure };
}

/** @type {(element: Element, role: string, reading: Reading) => string} */
function nameOfControl(element, role, reading) {
  /** @param {Element[]} labels */
  const textOfAll = (labels) => {
    let text = "";
    for (const label of labels) {
      if (isHiddenFromReaders(label) || label === element) reading.isSure = false;
      text += ` ${attributeOf(label, "aria-label") || contentOf(label, reading)}`;
    }
    return normalized(text);
  };
  const given = textOfAll(referencedLabels(element)) || attributeOf(element, "aria-label");
  if (given) return given;
  const [tag, title, labels] = [htmlName(element), attributeOf(element, "title"), ownLabels(element)];
  const type = tag === "input" ? Inputs.type(/** @type {HTMLInputElement} */ (element)) : "";
  if (includes(BUTTON_TYPES, type)) {
    const value = type === "image" || type === "file" ? "" : attributeOf(element, "value");
    reading.isSure &&= value !== "";
    return value || textOfAll(labels) || attributeOf(element, "alt") || title;
  }
  if (labels.length > 0) return textOfAll(labels);
  if (includes(FIELDS, tag)) return title || attributeOf(element, "placeholder");
  if (tag === "img" || tag === "area") return attributeOf(element, "alt") || title;
  return (includes(NAMED_BY_CONTENT, role) && normalized(contentOf(element, reading))) || title;
}

/** @type {(element: Element, reading: Reading) => string} */
function contentOf(element, reading) {
  const hasOtherChildren = shadowRootOf(element) || Elements.matches(element, "slot, [aria-owns]");
  /** @param {string} pseudo */
  const addsText = (pseudo) => !includes(["none", "normal", '""', ""], styleOf(element, "content", pseudo));
  if (hasOtherChildren || addsText("::before") || addsText("::after")) reading.isSure = false;
  let text = "";
  for (let child = Nodes.firstChild(element); child; child = Nodes.nextSibling(child)) {
    if (Nodes.nodeType(child) === TEXT_NODE) text += Nodes.nodeValue(child);
    if (Nodes.nodeType(child) !== ELEMENT_NODE) continue;
    const part = /** @type {Element} */ (child);
    const gap = styleOf(part, "display") !== "inline" || htmlName(part) === "br" ? " " : "";
    text += gap + textOfPart(part, reading) + gap;
  }
  return text;
}

/** @type {(part: Element, reading: Reading) => string} */
function textOfPart(part, reading) {
  if (part === reading.control || hidesItself(part) || styleOf(part, "visibility") !== "visible") return "";
  // What a field holds is part of the name around it, but may be a secret and changes with each key.
  if (Elements.matches(part, "input, select, textarea, [role=textbox], [role=combobox], [role=slider], [aria-labelledby]")) {
    reading.isSure = false;
    return "";
  }
  const given = attributeOf(part, "aria-label") || (htmlName(part) === "img" ? attributeOf(part, "alt") : "");
  if (given) return given;
  if (Elements.localName(part) === "svg") {
    const title = Elements.querySelector(part, ":scope > title");
    if (title) return Nodes.textContent(title) ?? "";
  }
  const content = contentOf(part, reading);
  return Strings.trim(content) ? content : attributeOf(part, "title") || content;
}
