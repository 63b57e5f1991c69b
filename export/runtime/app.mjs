// A page whose time passes only with the steps, as it does in a scan.

import { test } from "@playwright/test";

/** @typedef {Awaited<ReturnType<typeof start>>} App */

/**
 * Stops the page's clock and animations, and accepts its dialogs.
 * @param {import("@playwright/test").Page} page
 * @param {{url: string, time: string | number}} options
 */
export async function start(page, { url, time }) {
  const app = {
    page,
    base: new URL(url),
    devtools: await page.context().newCDPSession(page),
    /** The URLs of the requests under way. @type {Map<string, string>} */
    requests: new Map(),
    /** How many scripts the page has asked for, and how many of them before time last passed. */
    scripts: { asked: 0, settled: 0 },
    /** @type {{pattern: string, url: string, release: () => void}[]} */
    heldReplies: [],
    /** @type {(string | null)[]} */
    answers: [],
    /** What ends each assumption in force. @type {(() => unknown)[]} */
    assumptions: [],
    /** @type {{url: string, status: number, text: Promise<string>}[]} */
    sources: [],
    /** The one that is open. @type {import("@playwright/test").FileChooser | undefined} */
    chooser: undefined,
    /** The app's requests that have failed though no step assumed that. @type {string[]} */
    failures: [],
    /** Where the server has sent the browser in place of a page. @type {string[]} */
    detours: [],
    /** How many steps have used a control. */
    controlsUsed: 0,
    isRecognised: false,
    /** Lets a watcher look before and after each step. @type {(title: string, perform: () => Promise<void>) => Promise<void>} */
    aroundStep: (_, perform) => perform(),
    /** The step that was impossible, which has ended the steps. */
    obstacle: "",
  };
  app.devtools.on("Network.requestWillBeSent", ({ requestId, loaderId, request, type = "" }) => {
    const isAwaited = /^(Document|Script|XHR|Fetch|Stylesheet|Image|Font)$/.test(type);
    if (loaderId && isAwaited) app.requests.set(requestId, request.url);
    if (type === "Script") app.scripts.asked++;
  });
  app.devtools.on("Network.loadingFinished", ({ requestId }) => app.requests.delete(requestId));
  app.devtools.on("Network.loadingFailed", ({ requestId }) => app.requests.delete(requestId));
  page.on("response", (response) => {
    const [type, status] = [response.request().resourceType(), response.status()];
    const isRefused = status === 401 || status === 403 || status >= 500 || (status >= 400 && type === "document");
    const isAssumed = "x-foreclick-assumed" in response.headers();
    if (isRefused && !isAssumed && ["document", "fetch", "xhr"].includes(type)) {
      app.failures.push(`${response.url()} answered with status ${status}`);
    }
    if (type === "document" && response.request().redirectedFrom()) app.detours.push(response.url());
    if (!["document", "script"].includes(type)) return;
    app.sources.push({ url: response.url(), status, text: response.text().catch(() => "") });
  });
  page.on("dialog", (dialog) => {
    const answer = ["confirm", "prompt"].includes(dialog.type()) ? app.answers.shift() : undefined;
    return answer === null ? dialog.dismiss() : dialog.accept(answer ?? (dialog.defaultValue() || "Sample text"));
  });
  await app.devtools.send("Network.enable");
  await app.devtools.send("Animation.enable");
  await app.devtools.send("Animation.setPlaybackRate", { playbackRate: 0 });
  await page.clock.pauseAt(new Date(time));
  // Playwright's clock would keep a timer's error from the page.
  await page.context().addInitScript(() => {
    const global = /** @type {any} */ (window);
    for (const name of ["setTimeout", "setInterval", "requestAnimationFrame", "requestIdleCallback"]) {
      const schedule = global[name];
      global[name] = (/** @type {any} */ callback, /** @type {unknown[]} */ ...rest) =>
        schedule((/** @type {unknown[]} */ ...values) => {
          try {
            if (typeof callback === "function") callback.apply(window, values);
            else global.eval(String(callback));
          } catch (error) {
            reportError(error);
          }
        }, ...rest);
    }
  });
  return app;
}

/**
 * Does one step, and lets time pass. An action that returns false was impossible, which ends the steps.
 * @type {(app: App, title: string, action: () => unknown, milliseconds?: number) => Promise<void>}
 */
export async function step(app, title, action, milliseconds = 100) {
  if (app.obstacle) return;
  const perform = async () => {
    if ((await action()) === false) app.obstacle = title;
    if (app.obstacle) test.info().annotations.push({ type: "impossible step", description: title });
    else await passTime(app, milliseconds);
  };
  await test.step(title, () => app.aroundStep(title, perform));
}

/**
 * Runs timers and animations. No time passes while a request is under way.
 * @type {(app: App, milliseconds: number) => Promise<void>}
 */
export async function passTime(app, milliseconds) {
  await settle(app);
  // Code that has just come starts up in turns of timers and imports, and an import does not end within one slice.
  const slice = Math.max(app.scripts.asked > app.scripts.settled ? 10 : 200, Math.ceil(milliseconds / 50));
  for (let left = milliseconds; left > 0; left -= slice) {
    const animate = (/** @type {number} */ time) => {
      for (const animation of document.getAnimations()) {
        if (animation.playState !== "running" || typeof animation.currentTime !== "number") continue;
        animation.currentTime += time * animation.playbackRate;
      }
    };
    // It fails if the page is just leaving, and then has nothing to animate.
    await app.page.evaluate(animate, Math.min(left, slice)).catch(() => {});
    await app.page.clock.runFor(Math.min(left, slice));
    await settle(app);
  }
  app.scripts.settled = app.scripts.asked;
}

/**
 * Waits for a frame in which nothing loads. It gives up on requests that never end.
 * @type {(app: App) => Promise<void>}
 */
async function settle(app) {
  const isQuiet = () => {
    const urls = [...app.requests.values()];
    for (const { url } of app.heldReplies) if (urls.includes(url)) urls.splice(urls.indexOf(url), 1);
    return urls.length === 0;
  };
  const isParsedAtNextFrame = async () => {
    await new Promise((resolve) => new IntersectionObserver(resolve).observe(document.documentElement));
    return document.readyState !== "loading";
  };
  for (let deadline = Date.now() + 5000, { asked } = app.scripts; Date.now() < deadline; ) {
    // A development server may take much longer over all of an app's modules.
    if (app.scripts.asked > asked) [deadline, asked] = [Date.now() + 5000, app.scripts.asked];
    const wasQuiet = isQuiet();
    if ((await app.page.evaluate(isParsedAtNextFrame).catch(() => false)) && wasQuiet && isQuiet()) return;
  }
  app.requests.clear();
}

/**
 * Where an address of the scanned app is now. The base URL may have put it into a folder.
 * @type {(app: App, address: string) => string}
 */
export function locate({ base }, address) {
  if (!address.startsWith("/")) return address;
  const folder = base.pathname.replace(/\/$/, "");
  const isInside = `${address.split(/[?#]/)[0]}/`.startsWith(`${folder}/`);
  return base.origin + (isInside ? "" : folder) + address;
}
