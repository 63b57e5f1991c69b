// The messages of sockets, event streams, workers and other tabs.

import { step } from "./app.mjs";

/** @import { App } from "./app.mjs" */

/** Gives each channel the name that it had in the scan. @type {(app: App) => Promise<void>} */
export async function trackChannels(app) {
  await app.page.addInitScript(() => {
    const global = /** @type {any} */ (window);
    const state = (global[Symbol.for("channels")] = { byName: new Map(), heldNames: new Set() });
    const path = (/** @type {string} */ address) => {
      const url = new URL(address, location.href);
      return /^(http|ws)s?:$/.test(url.protocol) ? url.pathname : "without an address";
    };
    const kinds = { WebSocket: "the socket", EventSource: "the event stream", Worker: "the worker", BroadcastChannel: "" };
    for (const [name, words] of Object.entries(kinds)) {
      global[name] = class extends global[name] {
        constructor(/** @type {any[]} */ ...values) {
          super(...values);
          const own = words ? `${words} ${path(values[0])}` : `another tab's channel ${values[0]}`;
          /** @type {unknown[]} */
          const held = [];
          state.byName.set(own, { target: this, held });
          this.addEventListener("message", (/** @type {MessageEvent} */ event) => {
            if (!event.isTrusted || !state.heldNames.has(own)) return;
            event.stopImmediatePropagation();
            held.push(event.data);
          });
        }
      };
    }
  });
}

/** @type {(app: App, channel: string) => Promise<void>} */
export async function holdMessages(app, channel) {
  const hold = (/** @type {string} */ name) => void Reflect.get(window, Symbol.for("channels"))?.heldNames.add(name);
  await app.page.addInitScript(hold, channel);
  await app.page.evaluate(hold, channel);
}

/** Without a text, it lets the oldest held message through. @type {(app: App, channel: string, text?: string) => Promise<void>} */
export function receive(app, channel, text) {
  const give = (/** @type {{channel: string, text?: string}} */ { channel, text }) => {
    if (channel === "another tab's storage" && text) {
      const [key, newValue] = JSON.parse(text);
      const oldValue = localStorage.getItem(key);
      localStorage.setItem(key, newValue);
      return dispatchEvent(new StorageEvent("storage", { key, oldValue, newValue, storageArea: localStorage }));
    }
    const own = Reflect.get(window, Symbol.for("channels")).byName.get(channel);
    if (!own || (text === undefined && own.held.length === 0)) return false;
    const data = text === undefined ? own.held.shift() : channel.startsWith("another tab") ? JSON.parse(text) : text;
    return own.target.dispatchEvent(new MessageEvent("message", { data }));
  };
  return step(app, `receive a message of ${channel}`, async () => {
    // A message comes in real time.
    for (let tries = 0; tries < 20; tries++) {
      if (await app.page.evaluate(give, { channel, text })) return true;
      await new Promise((resolve) => setTimeout(resolve, 50));
    }
    return false;
  });
}
