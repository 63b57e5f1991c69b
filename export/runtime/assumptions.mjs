// What the outside world does: random numbers, the date, storage, dialogs and the network.

import { STATUS_CODES } from "node:http";

import { locate, step } from "./app.mjs";

/** @import { App } from "./app.mjs" */

/** Gives `Math.random` the numbers that it had in the scan. @type {(app: App, seed: number) => Promise<void>} */
export async function seedRandom(app, seed) {
  await app.page.addInitScript((counter) => {
    const next = () => {
      counter = (counter + 0x9e3779b9) | 0;
      const bits = Math.imul(counter ^ (counter >>> 16), 0x85ebca6b);
      const mixed = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
      return (mixed ^ (mixed >>> 16)) >>> 0;
    };
    const assumed = () => Reflect.get(window, Symbol.for("assumed random"))?.shift();
    Math.random = () => assumed() ?? (next() * 2 ** 21 + (next() >>> 11)) / 2 ** 53;
  }, seed);
}

/** @type {(app: App) => Promise<void>} */
export async function endAssumptions(app) {
  for (const end of app.assumptions.splice(0)) await end();
}

/**
 * Runs a function in the page now, and in each new document until the assumptions end.
 * @type {<T>(app: App, action: (value: T) => unknown, value: T) => Promise<void>}
 */
async function impose(app, action, value) {
  const source = `(${action})(${JSON.stringify(value)})`;
  await app.devtools.send("Page.enable");
  const script = await app.devtools.send("Page.addScriptToEvaluateOnNewDocument", { source });
  app.assumptions.push(() => app.devtools.send("Page.removeScriptToEvaluateOnNewDocument", script));
  if (app.page.url() !== "about:blank") await app.page.evaluate(source);
}

/** @type {(app: App, values: number[]) => Promise<void>} */
export async function assumeRandom(app, values) {
  const queue = (/** @type {number[]} */ values) => Reflect.set(window, Symbol.for("assumed random"), values);
  await impose(app, queue, values);
  app.assumptions.push(() => app.page.evaluate(queue, []));
}

/** @type {(app: App, key: string) => Promise<void>} */
export function assumeStorageLacks(app, key) {
  return impose(app, (key) => location.protocol.startsWith("http") && localStorage.removeItem(key), key);
}

/** @type {(app: App, name: string) => Promise<void>} */
export function assumeWindowName(app, name) {
  return impose(app, (name) => (window.name = name), name);
}

/** @type {(app: App, url: string) => Promise<void>} */
export function assumeReferrer(app, url) {
  return impose(app, (value) => void Object.defineProperty(document, "referrer", { value, configurable: true }), url);
}

/** Denies each permission that the page asks for. @type {(app: App) => Promise<void>} */
export async function denyPermissions(app) {
  await app.page.context().grantPermissions([]);
}

/** @type {(app: App) => Promise<void>} */
export async function assumeStorageFull(app) {
  const refuse = () => {
    const { setItem } = Storage.prototype;
    Storage.prototype.setItem = function (key, value) {
      if (this === localStorage) throw new DOMException("The quota has been exceeded.", "QuotaExceededError");
      setItem.call(this, key, value);
    };
  };
  await app.page.addInitScript(refuse);
  await app.page.evaluate(refuse);
}

/** Answers the next `confirm` or `prompt`; null dismisses it. @type {(app: App, answer: string | null) => Promise<void>} */
export async function assumeAnswer(app, answer) {
  app.answers.push(answer);
  app.assumptions.push(() => app.answers.splice(0));
}

/**
 * Makes requests fail, with a status or with no answer, and holds back their replies if they are `late`.
 * A pattern that ends in `*` matches any rest.
 * @type {(app: App, pattern: string, fate: {fails?: number | "unanswered", late?: boolean}) => Promise<void>}
 */
export async function assumeRequest(app, pattern, { fails, late }) {
  const sent = pattern.split("#")[0];
  const addresses = [locate(app, sent), sent.startsWith("/") ? app.base.origin + sent : sent];
  let isInForce = true;
  app.assumptions.push(() => (isInForce = false));
  const covers = (/** @type {string} */ url) =>
    isInForce && addresses.some((it) => (it.endsWith("*") ? url.startsWith(it.slice(0, -1)) : url === it));
  await app.page.route("**/*", async (route) => {
    const url = route.request().url();
    if (!covers(url)) return route.fallback();
    const released = late && new Promise((resolve) => app.heldReplies.push({ pattern, url, release: () => resolve(0) }));
    const response = fails ? undefined : await route.fetch().catch(() => undefined);
    await released;
    if (typeof fails !== "number") return response ? route.fulfill({ response }) : route.abort();
    const headers = { "x-foreclick-assumed": "1" };
    return route.fulfill({ status: fails, headers, contentType: "text/plain", body: STATUS_CODES[fails] ?? "Error" });
  });
}

/** Lets the oldest late reply through. @type {(app: App, pattern: string) => Promise<void>} */
export function deliverReply(app, pattern) {
  return step(app, `let the reply to ${pattern} arrive`, () => {
    const index = app.heldReplies.findIndex((reply) => reply.pattern === pattern);
    return index >= 0 && app.heldReplies.splice(index, 1)[0].release();
  });
}
