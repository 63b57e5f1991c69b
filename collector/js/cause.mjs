// Why the code that is running was called.

/* global window */

import { Events, apply, attempt, nativeGetter } from "./intrinsics.mjs";

/** @typedef {{kind: "script" | "timer" | "frame" | "other"} | {kind: "event", event: Event}} Cause */

/** @type {Cause | undefined} */
let currentCause;

export const windowEvent = nativeGetter(globalThis, "event");

/**
 * Calls `callback`. The promise jobs that it leaves run afterwards, and do not share its cause.
 * @type {(cause: Cause, callback: Function, self: unknown, parameters: unknown[]) => unknown}
 */
export function runBecause(cause, callback, self, parameters) {
  const outer = currentCause;
  currentCause = cause;
  try {
    return apply(callback, self, parameters);
  } finally {
    currentCause = outer;
  }
}

/** @type {(entry: CallbackEntry) => Cause} */
export function causeOf(entry) {
  if (entry.topLevel) return { kind: "script" };
  if (currentCause) return currentCause;
  // The browser compiles an `on...` attribute itself, so nothing of the runtime is around its call.
  const isAttribute = entry.index === 0;
  const event = isAttribute ? (windowEvent(window) ?? entry.arguments[0]) : undefined;
  return event && attempt(() => Events.eventPhase(event)) ? { kind: "event", event } : { kind: "other" };
}
