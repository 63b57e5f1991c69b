// Tells the collector when the watched expression first has the value that shows a fault.

/* global HTMLElement, document */

import { Documents, Inputs, Strings, attempt, hooks, is, nativeGetter } from "./intrinsics.mjs";
import { queryAll } from "./selectors.mjs";
import { encode, send } from "./wire.mjs";

/**
 * `Expected` in the crate `model`.
 * @typedef {{kind: "of-type", name: string} | {kind: "text", text: string} | {kind: "converted" | "anything"}} Expected
 */

const { Error } = globalThis;
const innerText = nativeGetter(HTMLElement.prototype, "innerText");

/** @type {(value: unknown, expected: Expected) => boolean} */
function fits(value, expected) {
  switch (expected.kind) {
    case "of-type":
      return (value === null ? "null" : typeof value) === expected.name;
    case "text":
      return value === expected.text;
    case "converted":
      return is(value, NaN) || (typeof value === "string" && Strings.includes(value, "undefined"));
    default:
      return true;
  }
}

/** @param {Expected} expected */
export function watchFor(expected) {
  let hasSeen = false;
  hooks.onWatch((value) => {
    if (hasSeen || !fits(value, expected)) return;
    hasSeen = true;
    const stack = attempt(() => new Error().stack);
    send(encode(["watched", typeof stack === "string" ? stack : ""]));
  });
}

/** The visible text of the document, and that of its fields. */
export function shownText() {
  let text = attempt(() => innerText(Documents.body(document))) ?? "";
  for (const field of queryAll(document, "input:not([type=password i], [type=hidden i])")) {
    text += ` ${attempt(() => Inputs.value(/** @type {HTMLInputElement} */ (field))) ?? ""}`;
  }
  return text;
}
