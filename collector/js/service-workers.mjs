// Makes the start of a service worker part of the step that registers it. Many pages reload at that point.

/* global ServiceWorkerContainer */

import { realDelay } from "./clock.mjs";
import { apply } from "./intrinsics.mjs";
import { wrap } from "./wrap.mjs";

const LONGEST_START_MS = 3000;
const POLL_MS = 10;

let starting = 0;

/** @param {Promise<ServiceWorkerRegistration>} registering */
async function follow(registering) {
  starting++;
  try {
    const registration = await registering;
    while (registration.installing || registration.waiting || registration.active?.state === "activating") {
      await realDelay(POLL_MS);
      if (starting === 0) break;
    }
    return registration;
  } finally {
    if (starting > 0) starting--;
  }
}

export function trackServiceWorkers() {
  if (typeof ServiceWorkerContainer === "undefined") return;
  wrap(ServiceWorkerContainer.prototype, "register", "value", (native, self, parameters) => {
    const registering = apply(native, self, parameters);
    follow(registering).catch(() => undefined);
    // The page gets a promise of its own, whose rejection is still unhandled if the page does not handle it.
    return (async () => await registering)();
  });
}

export const isAnyServiceWorkerStarting = () => starting > 0;

export async function awaitServiceWorkers() {
  for (let waited = 0; starting > 0 && waited < LONGEST_START_MS; waited += POLL_MS) await realDelay(POLL_MS);
  starting = 0;
}
