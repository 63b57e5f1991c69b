// Runs first in every frame, and decides whether the rest of the runtime does.

/* global location, window */

/**
 * Takes the collector's binding off the global object, where the page could find it. Returns it if this
 * is a top-level document from the web, and so one to record.
 * @param {string} name
 * @returns {((message: string) => void) | undefined}
 */
export function claimBinding(name) {
  const binding = Reflect.get(globalThis, name);
  Reflect.deleteProperty(globalThis, name);
  return window === window.top && location.protocol.startsWith("http") ? binding : undefined;
}
