// Tells whether NaN or the text "undefined" gets out of the app: into the page, a dialog, a request or storage.
//
// It is used only in a replay that watches a conversion, from the moment at which that happens.

/* global CanvasRenderingContext2D, Document, HTMLElement, SVGElement, XMLHttpRequest, document, location */

import { Documents, ELEMENT_NODE, Elements, Nodes, Proxy, SafeSet, Strings, apply, attempt, find, is, isObject, natives, ownKeys, ownValue, push, uncurry } from "./intrinsics.mjs";
import { htmlName, isVisible, pushFormState, shadowRootOf } from "./nodes.mjs";
import { wrap } from "./wrap.mjs";

const WORDS = ["undefined", "NaN"];
const UNSET_STYLE = /(?:^|:)\s*undefined\s*(?:;|$)/g;
const replace = uncurry(RegExp.prototype[Symbol.replace]);
const DEEPEST_PART = 4;
const { get, set } = Reflect;
const Parameters = natives(URLSearchParams.prototype);

/** How often the page had one of the words when the conversion happened. @type {number | undefined} */
let countBefore;
let hasBeenSent = false;
/** JSON has null in the place of NaN. @type {Set<unknown>} */
const textsWithNaN = new SafeSet();

/** @type {(text: unknown) => number} */
function countWords(text) {
  let count = 0;
  if (typeof text === "string") for (const word of WORDS) count += Strings.split(text, /** @type {any} */ (word), undefined).length - 1;
  return count;
}

/** It runs no getter of the app. @type {(value: unknown, depth?: number) => boolean} */
function isGarbled(value, depth = DEEPEST_PART) {
  if (!isObject(value)) return is(value, NaN) || countWords(value) > 0 || textsWithNaN.has(value);
  if (countWords(attempt(() => Parameters.toString(/** @type {any} */ (value)))) > 0) return true;
  return depth > 0 && find(ownKeys(value), (key) => isGarbled(ownValue(value, key), depth - 1)) !== undefined;
}

/**
 * A declaration whose whole value is "undefined" is a common way to leave a style as it is.
 * @type {(css: unknown) => unknown}
 */
const withoutUnsetStyles = (css) => (typeof css === "string" ? replace(UNSET_STYLE, css, "") : css);

/** A class that is named "undefined" does no harm. */
function countInPage() {
  let count = countWords(Documents.title(document)) + countWords(location.href);
  /** @type {Node[]} */
  const parents = [Documents.body(document) ?? document];
  for (let at = 0; at < parents.length; at++) {
    for (let node = Nodes.firstChild(parents[at]); node; node = Nodes.nextSibling(node)) {
      const element = Nodes.nodeType(node) === ELEMENT_NODE ? /** @type {Element} */ (node) : undefined;
      if (!element) {
        const parent = Nodes.parentElement(node);
        const words = Nodes.nodeName(node) === "#text" ? countWords(Nodes.nodeValue(node)) : 0;
        if (words > 0 && (!parent || htmlName(parent) === "option" || isVisible(parent))) count += words;
        continue;
      }
      /** @type {unknown[]} */
      const texts = [];
      pushFormState(texts, element);
      for (const name of Elements.getAttributeNames(element)) {
        const value = Elements.getAttribute(element, name);
        if (name !== "class") push(texts, name === "style" ? withoutUnsetStyles(value) : value);
      }
      for (const text of texts) count += countWords(text);
      const root = shadowRootOf(element);
      push(parents, element, ...(root ? [root] : []));
    }
  }
  return count;
}

/** @type {import("./wrap.mjs").CallTrap} */
function noteCall(native, self, parameters) {
  hasBeenSent ||= countBefore !== undefined && !!attempt(() => isGarbled(parameters));
  return apply(native, self, parameters);
}

/** A style drops a value that makes no sense, so that would leave no trace. @type {ProxyHandler<any>} */
const styleTraps = {
  get(style, key) {
    const member = get(style, key);
    return typeof member === "function" ? (/** @type {unknown[]} */ ...values) => noteCall(member, style, values) : member;
  },
  set(style, key, value) {
    hasBeenSent ||= countBefore !== undefined && isGarbled(withoutUnsetStyles(value), 0);
    return set(style, key, value);
  },
};

export function trackOutputs() {
  /** @type {[object, string[]][]} */
  const outlets = [
    [globalThis, ["alert", "confirm", "prompt", "fetch", "open"]],
    [XMLHttpRequest.prototype, ["open", "send"]],
    [WebSocket.prototype, ["send"]],
    [Navigator.prototype, ["sendBeacon"]],
    [FormData.prototype, ["append", "set"]],
    [Storage.prototype, ["setItem"]],
    [CanvasRenderingContext2D.prototype, Object.getOwnPropertyNames(CanvasRenderingContext2D.prototype)],
  ];
  for (const [holder, names] of outlets) {
    for (const name of names) if (name !== "constructor") wrap(holder, name, "value", noteCall);
  }
  wrap(Document.prototype, "cookie", "set", noteCall);
  for (const holder of [HTMLElement.prototype, SVGElement.prototype]) {
    // An assignment reads the style before it computes the value.
    wrap(holder, "style", "get", (native, element) => new Proxy(apply(native, element, []), styleTraps));
  }
  wrap(JSON, "stringify", "value", (native, self, parameters) => {
    const text = apply(native, self, parameters);
    if (countBefore !== undefined && attempt(() => isGarbled(parameters[0]))) textsWithNaN.add(text);
    return text;
  });
}

/** The conversion is about to happen for the first time. */
export function expectGarbledOutput() {
  countBefore ??= countInPage();
}

export const hasGarbledOutput = () => countBefore !== undefined && (hasBeenSent || countInPage() > countBefore);
