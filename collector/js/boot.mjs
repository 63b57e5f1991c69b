// Runs first in every frame, and decides whether the rest of the runtime does.

/* global location, window */

/** `fallback.js` of the instrumentor and `frames.mjs` call it. */
const LATE_START = "__foreclickStart";

/** Whether this is a top-level document, or a frame within one of the same origin that is recorded. */
function hasRecordedHost() {
  if (window === window.top) return true;
  try {
    Reflect.get(window.parent, LATE_START)?.();
    return !!Reflect.get(window.parent, "__foreclick").runtime();
  } catch {
    return false;
  }
}

/**
 * Takes the collector's binding off the global object, where the page could find it, and hands it to `start` if this
 * document is one to record.
 * @param {string} name
 * @param {(binding: (message: string) => void) => void} start
 */
export function boot(name, start) {
  const binding = Reflect.get(globalThis, name);
  Reflect.deleteProperty(globalThis, name);
  const value = () => {
    if (!location.protocol.startsWith("http")) return;
    Reflect.deleteProperty(globalThis, LATE_START);
    if (hasRecordedHost()) start(binding);
  };
  // A frame's first real document may take over the global object of its blank one, and then this does not run again.
  Reflect.defineProperty(globalThis, LATE_START, { value, configurable: true });
  value();
}
