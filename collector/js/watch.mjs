// Tells the collector when the watched expression first has the value that shows a fault.

/* global HTMLElement, HTMLTextAreaElement, document */

import {
  Documents,
  Elements,
  Inputs,
  Nodes,
  Strings,
  attempt,
  find,
  getOwnPropertyDescriptor,
  hooks,
  is,
  isObject,
  nativeGetter,
  ownKeys,
  push,
} from "./intrinsics.mjs";
import { shadowRootOf } from "./nodes.mjs";
import { expectGarbledOutput, trackOutputs } from "./outputs.mjs";
import { queryAll } from "./selectors.mjs";
import { encode, send } from "./wire.mjs";

/**
 * `Expected` in the crate `model`.
 * @typedef {{kind: "of-type", name: string} | {kind: "text" | "marked", text: string} | {kind: "converted" | "anything"}} Expected
 */

const { Error } = globalThis;
const innerText = nativeGetter(HTMLElement.prototype, "innerText");
const areaValue = nativeGetter(HTMLTextAreaElement.prototype, "value");

const addressOf = nativeGetter(URL.prototype, "href");

/** It runs no getter of the app. @type {(value: unknown, marker: string, depth: number) => boolean} */
function holds(value, marker, depth) {
  if (!isObject(value)) return typeof value === "string" && Strings.includes(value, marker);
  const isIn = (/** @type {PropertyKey} */ key) => holds(getOwnPropertyDescriptor(value, key)?.value, marker, depth - 1);
  return holds(attempt(() => addressOf(value)), marker, 0) || (depth > 0 && find(ownKeys(value), isIn) !== undefined);
}

/** @type {(value: unknown, expected: Expected) => boolean} */
function fits(value, expected) {
  switch (expected.kind) {
    case "of-type":
      return (value === null ? "null" : typeof value) === expected.name;
    case "text":
      return value === expected.text;
    case "marked":
      return !!attempt(() => holds(value, expected.text, 4));
    case "converted":
      return is(value, NaN) || (typeof value === "string" && Strings.includes(value, "undefined"));
    default:
      return true;
  }
}

/** @param {Expected} expected */
export function watchFor(expected) {
  let hasSeen = false;
  const isConversion = expected.kind === "converted" || (expected.kind === "of-type" && expected.name === "undefined");
  if (isConversion) trackOutputs();
  hooks.onWatch((value) => {
    if (hasSeen || !fits(value, expected)) return;
    hasSeen = true;
    if (isConversion) attempt(expectGarbledOutput);
    const stack = attempt(() => new Error().stack);
    send(encode(["watched", typeof stack === "string" ? stack : ""]));
  });
}

/** The visible text of the document and its shadow roots, and that of their fields. */
export function shownText() {
  let text = attempt(() => innerText(Documents.body(document))) ?? "";
  /** @type {(Document | ShadowRoot)[]} */
  const roots = [document];
  for (let at = 0; at < roots.length; at++) {
    if (at > 0) text += ` ${Nodes.textContent(roots[at]) ?? ""}`;
    for (const element of queryAll(roots[at], "*")) {
      const root = shadowRootOf(element);
      if (root) push(roots, root);
    }
    for (const field of queryAll(roots[at], "input:not([type=password i], [type=hidden i]), textarea")) {
      const value = attempt(() => Inputs.value(/** @type {HTMLInputElement} */ (field))) ?? attempt(() => areaValue(field));
      text += ` ${value || (Elements.getAttribute(field, "placeholder") ?? "")}`;
    }
  }
  return text;
}
