// Runs first in a service worker, and keeps pages and scripts out of its hands.
//
// The collector instruments them on their way from the server, which it could not do in the worker's cache.
// All other requests reach the worker.

/* global addEventListener */

export function passCodeToTheNetwork() {
  const code = ["document", "frame", "iframe", "script"];
  addEventListener("fetch", (/** @type {any} */ event) => {
    if (code.includes(event.request.destination)) event.stopImmediatePropagation();
  });
}
