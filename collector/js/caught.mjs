// Finds the errors that a library has kept from the window, whether or not it logs them.
//
// An error may pass through several `catch` clauses and rejection handlers. The last of them counts.

import { boundFunctions, proxies } from "./hidden-state.mjs";
import { SafeSet, apply, attempt, find, hooks, isObject, isPrototypeOf, ownValue } from "./intrinsics.mjs";
import { isOfTheApp } from "./owners.mjs";
import { encode, send } from "./wire.mjs";
import { wrap } from "./wrap.mjs";

/** How many errors are followed between two reports. */
const MOST_ERRORS = 20;
const LOGGERS = ["error", "warn"];

const { console } = globalThis;
const errorPrototype = Error.prototype;

/** The errors that a library was the last to catch. @type {Set<Error>} */
const kept = new SafeSet();

/** @param {unknown} value @returns {value is Error} */
function isError(value) {
  return isObject(value) && !proxies.has(value) && isPrototypeOf(errorPrototype, value);
}

/** @type {(kind: "caught" | "handled", error: Error) => void} */
function tell(kind, error) {
  const stack = attempt(() => error.stack);
  if (typeof stack === "string") send(encode([kind, stack]));
}

/** @type {(error: unknown, isByApp: boolean) => void} */
function noteCatch(error, isByApp) {
  if (!isError(error)) return;
  if (isByApp) kept.delete(error);
  else if (kept.size < MOST_ERRORS) kept.add(error);
}

/**
 * @param {Error} error
 * @param {Function} handler
 * @param {boolean} wasInApp Whether the app was on the stack when the handler was added.
 */
function noteRejection(error, handler, wasInApp) {
  const isLogger = !!find(LOGGERS, (name) => ownValue(console, name) === handler);
  if (isOfTheApp(handler) || (wasInApp && (isLogger || boundFunctions.has(handler)))) {
    noteCatch(error, true);
    // The log that follows has no frame of the app, since the handler is not its function.
    if (isLogger) tell("handled", error);
  } else if (!wasInApp && hooks.describeFunction(handler) && ownValue(handler, "length") > 0) {
    noteCatch(error, false);
  }
}

export function trackCatches() {
  hooks.onCatch(noteCatch);
  wrap(Promise.prototype, "then", "value", (native, promise, parameters) => {
    const handler = parameters[1];
    if (typeof handler !== "function") return apply(native, promise, parameters);
    const wasInApp = hooks.isInApp();
    /** @param {unknown} reason */
    const relay = (reason) => {
      if (isError(reason)) attempt(() => noteRejection(reason, handler, wasInApp));
      return handler(reason);
    };
    return apply(native, promise, [parameters[0], relay]);
  });
}

/** Call it when no job is pending, so that each error has gone as far as it will. */
export function reportCaught() {
  kept.forEach((error) => tell("caught", error));
  kept.clear();
}
