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

/** Takes a value off the global object, where the page could find it. @param {string} name */
function take(name) {
  const value = Reflect.get(globalThis, name);
  Reflect.deleteProperty(globalThis, name);
  return value;
}

/**
 * Starts the runtime with the collector's binding, if this document is one to record.
 * @param {string} bindingName
 * @param {string} runtimeName
 * @param {string} specName
 * @param {import("./main.mjs").Settings} settings
 */
export function boot(bindingName, runtimeName, specName, settings) {
  settings.spec = take(specName);
  const [binding, start] = [take(bindingName), take(runtimeName)];
  const value = () => {
    if (!location.protocol.startsWith("http")) return;
    Reflect.deleteProperty(globalThis, LATE_START);
    if (hasRecordedHost()) start(settings, binding);
  };
  // A frame's first real document may take over the global object of its blank one, and then this does not run again.
  Reflect.defineProperty(globalThis, LATE_START, { value, configurable: true });
  value();
}
