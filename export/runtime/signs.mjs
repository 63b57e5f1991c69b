// Watches for the signs of bugs that throw nothing. Each function gives a list that must be empty after the last step.

import { handleOf } from "./controls.mjs";

/** @import { App } from "./app.mjs" */

/** Keeps what `look` finds after the latest step. @type {(app: App, look: () => Promise<string[]>) => string[]} */
function afterEachStep(app, look) {
  /** @type {string[]} */
  const signs = [];
  app.aroundStep = async (_, perform) => {
    await perform();
    signs.splice(0, signs.length, ...(await look()));
  };
  return signs;
}

/** `kind` is like `POST /api/orders/*`. @type {(request: import("@playwright/test").Request, kind: string) => boolean} */
function isOfKind(request, kind) {
  const [method, path] = kind.split(" ");
  const [wanted, parts] = [path.split("/").slice(1), new URL(request.url()).pathname.split("/")];
  const ending = parts.slice(-wanted.length);
  return request.method() === method && wanted.every((part, at) => part === "*" || part === ending[at]);
}

/** @type {(app: App, word: string, selector: string) => Promise<string[]>} */
export async function watchGarbledText(app, word, selector) {
  const read = (/** @type {any[]} */ all) => all.filter((it) => it.checkVisibility()).map((it) => String(it.localName === "input" ? it.value : it.textContent));
  return afterEachStep(app, async () => (await app.page.locator(selector).evaluateAll(read)).filter((text) => text.includes(word)));
}

/** @type {(app: App, selector: string, fate: "disabled" | "shown") => Promise<string[]>} */
export async function watchStuckControl(app, selector, fate) {
  /** @type {(it: Element | null, wanted: string) => boolean} */
  const isStuck = (it, wanted) => {
    if (!it?.checkVisibility()) return false;
    const isBusy = wanted === "shown" && /^\s*$|…|\.\.\./.test(it.textContent ?? "");
    return isBusy || it.matches(":disabled, [aria-disabled=true], [aria-busy=true]");
  };
  const look = async () => (await handleOf(app, selector))?.evaluate(isStuck, fate);
  return afterEachStep(app, async () => ((await look()) ? [`${selector} is still ${fate}`] : []));
}

/** @type {(app: App, kind: string) => Promise<string[]>} */
export async function watchServerErrors(app, kind) {
  /** @type {string[]} */
  const signs = [];
  app.page.on("response", (response) => {
    if (response.status() >= 500 && isOfKind(response.request(), kind)) signs.push(`${kind} got status ${response.status()}`);
  });
  return signs;
}

/** @type {(app: App, kind: string) => Promise<string[]>} */
export async function watchRepeatedRequests(app, kind) {
  /** @type {string[]} */
  const signs = [];
  /** @type {Set<import("@playwright/test").Request>} */
  const open = new Set();
  app.page.on("request", (request) => {
    if (!isOfKind(request, kind)) return;
    if ([...open].some((other) => other.postData() === request.postData())) signs.push(`${kind} was sent again`);
    open.add(request);
  });
  app.page.on("requestfinished", (request) => open.delete(request));
  app.page.on("requestfailed", (request) => open.delete(request));
  return signs;
}

/** Collects the lines that a reply changes which was held back. @type {(app: App) => Promise<string[]>} */
export async function watchLateReplies(app) {
  /** @type {string[]} */
  const signs = [];
  const lines = () => app.page.evaluate(() => document.body?.innerText.split("\n") ?? []);
  app.aroundStep = async (_, perform) => {
    const held = app.heldReplies.length;
    const before = held > 0 ? await lines() : [];
    await perform();
    if (app.heldReplies.length >= held) return;
    const after = await lines();
    signs.push(...after.filter((line) => !before.includes(line)).map((line) => `gained: ${line}`));
    signs.push(...before.filter((line) => !after.includes(line)).map((line) => `lost: ${line}`));
  };
  return signs;
}

/**
 * Collects the places in the app's files whose listeners run twice for one event, or whose intervals run side by side.
 * @type {(app: App, type: string, file: string) => Promise<string[]>}
 */
export async function watchCopies(app, type, file) {
  const track = (/** @type {string[]} */ [wanted, name]) => {
    const global = /** @type {any} */ (window);
    const piled = (global.__foreclickPiled = new Set());
    const place = () => new Error().stack?.split("\n").slice(3, 5).find((frame) => frame.includes(name));
    /** @type {Map<unknown, string>} */
    const intervals = new Map();
    const { setInterval, clearInterval } = global;
    global.setInterval = (/** @type {unknown[]} */ ...values) => {
      const [id, here] = [setInterval(...values), wanted === "interval" && place()];
      if (here && [...intervals.values()].includes(here)) piled.add(here);
      if (here) intervals.set(id, here);
      return id;
    };
    global.clearInterval = (/** @type {unknown} */ id) => (intervals.delete(id), clearInterval(id));
    const { addEventListener, removeEventListener } = EventTarget.prototype;
    /** @type {WeakMap<object, EventListener>} */
    const counters = new WeakMap();
    /** @type {WeakMap<Event, [unknown, string][]>} */
    const runs = new WeakMap();
    EventTarget.prototype.addEventListener = function (name, listener, options) {
      const here = name === wanted && listener && place();
      if (here && !counters.has(listener)) {
        counters.set(listener, (event) => {
          const earlier = runs.get(event) ?? [];
          if (earlier.some(([target, other]) => target === event.currentTarget && other === here)) piled.add(here);
          runs.set(event, [...earlier, [event.currentTarget, here]]);
        });
      }
      if (here) addEventListener.call(this ?? window, name, counters.get(listener) ?? null, options);
      addEventListener.call(this ?? window, name, listener, options);
    };
    EventTarget.prototype.removeEventListener = function (name, listener, options) {
      removeEventListener.call(this ?? window, name, (listener && counters.get(listener)) ?? null, options);
      removeEventListener.call(this ?? window, name, listener, options);
    };
  };
  const stem = file.split("/").at(-1)?.replace(/[.-][\w-]{8,}(?=\.\w+$)/, "").replace(/\.\w+$/, "") ?? "";
  await app.page.addInitScript(track, [type, stem === "index" ? "http" : stem]);
  return afterEachStep(app, () => app.page.evaluate(() => [...(Reflect.get(window, "__foreclickPiled") ?? [])]));
}

/** @type {(app: App, pattern: RegExp | string, kind?: string) => Promise<string[]>} */
export async function watchMessages(app, pattern, kind) {
  /** @type {string[]} */
  const signs = [];
  const plain = (/** @type {string} */ text) => text.replace(/\d/g, "");
  const note = (/** @type {string} */ text) => {
    if (typeof pattern === "string" ? plain(text).startsWith(plain(pattern)) : pattern.test(text)) signs.push(text.split("\n")[0]);
  };
  app.page.on("console", (message) => (!kind || message.type() === kind) && note(message.text()));
  app.page.on("pageerror", (error) => !kind && note(error.message));
  return signs;
}

/** A step must end, and then the page must come to rest, though its time stands still. @type {(app: App) => Promise<string[]>} */
export async function watchEndlessLoops(app) {
  /** @type {string[]} */
  const signs = [];
  const pause = (/** @type {number} */ time) => new Promise((resolve) => setTimeout(resolve, time, "late").unref());
  let requests = 0;
  app.page.on("request", () => requests++);
  await app.page.addInitScript(() => {
    const { postMessage } = MessagePort.prototype;
    MessagePort.prototype.postMessage = function (/** @type {any[]} */ ...values) {
      Reflect.set(window, "__foreclickPosts", (Reflect.get(window, "__foreclickPosts") ?? 0) + 1);
      Reflect.apply(postMessage, this, values);
    };
  });
  const activity = async () => 10 * requests + (await app.page.evaluate(() => Reflect.get(window, "__foreclickPosts") ?? 0));
  app.aroundStep = async (title, perform) => {
    if ((await Promise.race([perform(), pause(12000)])) === "late") {
      signs.push(`the page hangs at the step "${title}"`);
      app.obstacle = title;
      return void (await app.devtools.send("Runtime.terminateExecution"));
    }
    const before = await activity();
    await pause(400);
    signs.splice(0, signs.length, ...((await activity()) - before > 50 ? [`the page keeps rendering after the step "${title}"`] : []));
  };
  return signs;
}

/** `code` is the spec, as the scan read it. @type {(app: App, name: string, code: string) => Promise<string[]>} */
export async function watchInvariant(app, name, code) {
  /** @type {(spec: Function, name: string) => boolean} */
  const holds = (spec, name) => {
    const global = /** @type {any} */ (window);
    const makers = {
      always: (/** @type {Function} */ test) => test,
      eachStep(/** @type {Function} */ read, /** @type {Function} */ test) {
        /** @type {unknown[]} */
        const values = [];
        return () => values.push(read()) < 2 || test(...values.slice(-2));
      },
      whenever: (/** @type {Function} */ condition) => ({
        eventually(/** @type {Function} */ goal, { within = 5000 } = {}) {
          let due = Infinity;
          return () => {
            if (due === Infinity && condition()) due = Date.now() + within;
            if (goal()) due = Infinity;
            return Date.now() < due;
          };
        },
      }),
    };
    return Boolean((global.__foreclickInvariant ??= spec(makers, () => {})[name])());
  };
  return afterEachStep(app, async () => ((await app.page.evaluate(`(${holds})(${code}, ${JSON.stringify(name)})`)) ? [] : [`${name} does not hold`]));
}
