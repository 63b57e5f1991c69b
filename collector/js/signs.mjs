// Tells the collector what the page shows of a bug that throws nothing, and marks that for a screenshot.

/* global CSSStyleDeclaration, HTMLElement, window */

import { latestEntry } from "./entries.mjs";
import { Elements, Events, Nodes, SafeMap, attempt, nativeGetter, natives, push, uncurry } from "./intrinsics.mjs";
import { END, encode, send } from "./wire.mjs";

/**
 * `PageSign` in `src/wire/signs.rs`.
 * @typedef {object} Sign
 * @property {string} rule
 * @property {string} subject
 * @property {string} message
 * @property {boolean} [isEarly] Whether the page may still put it right by itself.
 * @property {string[]} [stacks] Where it may come from, the likeliest first.
 * @property {(import("./entries.mjs").FunctionName | undefined)[]} [functions] The same, for when no stack has the app's code.
 * @property {Element[]} [elements] Those that show it.
 */

/** Enough to get through a framework's frames to the app's. */
const STACK_DEPTH = 40;
const USER_EVENTS = ["click", "keydown", "input", "change", "submit"];

const { Error } = globalThis;
const inlineStyle = nativeGetter(HTMLElement.prototype, "style");
const { setProperty } = natives(CSSStyleDeclaration.prototype);
const listen = uncurry(EventTarget.prototype.addEventListener);

/** By rule and subject. @type {Map<string, Element[]>} */
const marks = new SafeMap();

/** The element that the user has acted on last, and the form that the current step has sent. */
export const user = { target: /** @type {Element | undefined} */ (undefined), form: /** @type {Element | undefined} */ (undefined) };

/** Call it before listeners are tracked. */
export function followTheUser() {
  /** @param {Event} event */
  const note = (event) => {
    const target = /** @type {Element} */ (Events.composedPath(event)[0]);
    if (Events.type(event) === "submit") user.form = target;
    else user.target = attempt(() => Elements.closest(target, "button, a, [role=button]") ?? target);
  };
  for (const type of USER_EVENTS) listen(window, type, note, true);
}

/** The text of the stack is made only if it is asked for. */
export function captureStack() {
  const limit = Reflect.get(Error, "stackTraceLimit");
  Reflect.set(Error, "stackTraceLimit", STACK_DEPTH);
  const error = new Error();
  Reflect.set(Error, "stackTraceLimit", limit);
  return () => textOfStack(error);
}

/** @param {unknown} error */
export function textOfStack(error) {
  const text = attempt(() => /** @type {Error} */ (error).stack);
  return typeof text === "string" ? text : "";
}

/** @type {(tokens: unknown[], stacks: string[], functions: NonNullable<Sign["functions"]>) => void} */
export function pushPlaces(tokens, stacks, functions) {
  push(tokens, ...stacks, END);
  for (const name of functions) if (name) push(tokens, name.script, name.index);
  push(tokens, END);
}

/** @param {Sign} sign */
export function tell({ rule, subject, message, isEarly = false, stacks = [], functions = [latestEntry()], elements }) {
  if (elements) markLater(rule, subject, elements);
  const tokens = ["sign", rule, subject, message, isEarly];
  pushPlaces(tokens, stacks, functions);
  send(encode(tokens));
}

/** @type {(rule: string, subject: string, elements: Element[]) => void} */
export const markLater = (rule, subject, elements) => void marks.set(`${rule} ${subject}`, elements);

/** Draws a frame around what shows a sign, or else around the control that was used last. @type {(rule: string, subject: string) => true} */
export function mark(rule, subject) {
  let isFirst = true;
  for (const element of marks.get(`${rule} ${subject}`) ?? (user.target ? [user.target] : [])) {
    const style = attempt(() => Nodes.isConnected(element) && inlineStyle(element));
    if (!style) continue;
    setProperty(style, "outline", "3px solid #e5007d", "important");
    setProperty(style, "outline-offset", "2px", "important");
    if (isFirst) Elements.scrollIntoView(element, { block: "nearest", behavior: "instant" });
    isFirst = false;
  }
  return true;
}
