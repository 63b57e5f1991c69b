// Watches for the finding's symptom, and makes sure that its absence means something.

import { expect } from "@playwright/test";

/** @import { App } from "./app.mjs" */

/** Whether a URL is that of a file, whatever its build hash. @type {(url: string, file: string) => boolean} */
function isFile(url, file) {
  const plain = (/** @type {string} */ path) => path.replace(/[.-]([\da-f]{8,}(?=(\.\w+){1,2}$)|[\w-]{8}(?=\.\w+$))/, "");
  return plain(new URL(url).pathname.replace(/\/$/, "/index.html")).endsWith(plain(`/${file}`));
}

/** Hosts and long numbers, such as times, may differ. @type {(message: string) => (error: string) => boolean} */
export function withMessage(message) {
  const plain = (/** @type {string} */ text) => text.replace(/https?:\/\/[^/\s]+|\d{5,}/g, "…").slice(0, 500);
  return (error) => {
    const header = error.split("\n    at ")[0];
    return [header, header.replace(/^\S+: /, "")].some((text) => plain(text) === plain(message));
  };
}

/** @type {(file: string, name?: string) => (error: string) => boolean} */
export function thrownIn(file, name = "") {
  return (error) => {
    const urls = [...error.matchAll(/^ {4}at .*?(https?:\/\/\S+?)(:\d+:\d+\)?)?$/gm)].map((match) => match[1]);
    return error.startsWith(name) && urls.some((url) => isFile(url, file));
  };
}

/**
 * An error with its stack, or whatever else was thrown, as text.
 * @type {(thrown: {description?: string, value?: unknown}) => string}
 */
function describeThrown({ description, value }) {
  return description ?? String(value);
}

/**
 * Collects the errors and rejections that nothing handles.
 * @type {(app: App, matches: (error: string) => boolean) => Promise<string[]>}
 */
export async function watchUncaughtErrors(app, matches) {
  /** @type {string[]} */
  const errors = [];
  app.devtools.on("Runtime.exceptionThrown", ({ exceptionDetails: { exception, exceptionId, text, url } }) => {
    let error = exception ? describeThrown(exception) : text.replace(/^Uncaught (\(in promise\) )?/, "");
    if (url && !error.includes("\n    at ")) error += `\n    at ${url}`;
    if (!matches(error)) return;
    errors.push(error);
    app.devtools.on("Runtime.exceptionRevoked", (handled) => {
      if (handled.exceptionId === exceptionId) errors.splice(errors.indexOf(error), 1);
    });
  });
  await app.devtools.send("Runtime.enable");
  return errors;
}

/**
 * Collects errors where they are thrown, since the app or its framework catches them.
 * @type {(app: App, matches: (error: string) => boolean) => Promise<string[]>}
 */
export async function watchThrownErrors(app, matches) {
  /** @type {string[]} */
  const errors = [];
  app.devtools.on("Debugger.paused", ({ data }) => {
    if (data && matches(describeThrown(data))) errors.push(describeThrown(data));
    // It fails if the page has closed meanwhile.
    app.devtools.send("Debugger.resume").catch(() => {});
  });
  await app.devtools.send("Debugger.enable");
  await app.devtools.send("Debugger.setPauseOnExceptions", { state: "all" });
  return errors;
}

/** @typedef {{file: string, before: string, code: string, after: string, lead?: string}} Anchor */

/**
 * Collects the wrong values of an expression, by putting a probe around it as its file arrives.
 * @type {(app: App, anchor: Anchor, isWrong: (value: unknown) => boolean) => Promise<string[]>}
 */
export async function watchValues(app, anchor, isWrong) {
  /** @type {string[]} */
  const values = [];
  app.devtools.on("Runtime.bindingCalled", ({ name, payload }) => {
    if (name === "__foreclickSeen") values.push(`${anchor.code} is ${payload}`);
  });
  await app.devtools.send("Runtime.enable");
  await app.devtools.send("Runtime.addBinding", { name: "__foreclickSeen" });
  await app.page.addInitScript(`window.__foreclickProbe = (value) => {
    if ((${isWrong})(value)) __foreclickSeen(Object(value) === value ? typeof value : String(value));
    return value;
  }`);
  await app.page.route("**/*", async (route) => {
    const isPage = route.request().resourceType() === "document";
    if (!isPage && !isFile(route.request().url(), anchor.file)) return route.fallback();
    const response = await route.fetch({ maxRedirects: 0 });
    // One character for each byte leaves the file's encoding as it is.
    let text = (await response.body()).toString("latin1");
    const range = isFile(route.request().url(), anchor.file) && findExpression(text, anchor);
    if (range) {
      app.isRecognised = true;
      text = `${text.slice(0, range[0])} __foreclickProbe((${text.slice(...range)}))${text.slice(range[1])}`;
    }
    if (isPage) text = text.replace(/(<(?:script|link)\b[^>]*\s)integrity=/gi, "$1data-integrity=");
    return route.fulfill({ response, body: Buffer.from(text, "latin1") });
  });
  return values;
}

/**
 * Where the expression is with the most of its context. It is gone if it has gained a test or a default.
 * @type {(text: string, anchor: Anchor) => [number, number] | undefined}
 */
function findExpression(text, { before, code, after, lead = "" }) {
  const squeeze = (/** @type {string} */ part) => [...part.replace(/[^!-~]/g, "")];
  /** @type {(wanted: string[], found: string[]) => number} */
  const agreeing = (wanted, found) => [...wanted, ""].findIndex((character, at) => character !== found[at]);
  const [left, right] = [squeeze(before).reverse(), squeeze(after)];
  const pattern = code.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&").replace(/[^!-~]+/g, "[^!-~]+");
  const whole = `${/^[\w$]/.test(code) ? "(?<![\\w$])" : ""}${pattern}${/[\w$]$/.test(code) ? "(?![\\w$])" : ""}`;
  const places = [...text.matchAll(new RegExp(whole, "g"))].map(({ index: start, 0: found }) => {
    const end = start + found.length;
    const sides = [
      agreeing(left, squeeze(text.slice(Math.max(start - 1000, 0), start)).reverse()),
      agreeing(right, squeeze(text.slice(end, end + 1000))),
    ];
    return { start, end, sides };
  });
  const hasLead = (/** @type {{sides: number[]}} */ { sides }) => sides[0] >= squeeze(lead).length;
  const [best] = places.filter(hasLead).sort((one, other) => other.sides[0] + other.sides[1] - one.sides[0] - one.sides[1]);
  if (!best || (places.length > 1 && Math.max(...best.sides) < 8)) return undefined;
  const guard = /^\s*(\?|\|\||&&|=|!=)/;
  return guard.test(text.slice(best.end)) && !guard.test(after) ? undefined : [best.start, best.end];
}

/**
 * Any other page would be free of the bug too, and so would one on which the steps do not get to its place. The app is
 * known by a control of the steps, or by a line of its code. An empty `file` stands for any.
 * @type {(app: App, signs: {file: string, lines?: string[], isLoggedIn?: boolean}) => Promise<void>}
 */
export async function expectTheApp(app, { file, lines, isLoggedIn = false }) {
  const squeeze = (/** @type {string} */ text) => text.replace(/\s/g, "");
  const hints = [...app.failures, ...app.detours.map((url) => `the server led to ${url}`)];
  const asksForLogin = (await app.page.locator("input[type=password]").count()) > 0;
  if (asksForLogin) hints.push("the page asks for a password, so give the test a storageState");
  const because = hints.length > 0 ? `, since ${hints.join("; ")}` : "";
  const statuses = app.sources.filter(({ url }) => file === "" || isFile(url, file)).map(({ status }) => status);
  const isLoaded = statuses.some((status) => status < 400);
  expect(isLoaded || statuses.length === 0, `${file} should load from ${app.base}`).toBe(true);
  const texts = (await Promise.all(app.sources.map(({ text }) => text))).map(squeeze);
  const hasCode = lines?.some((line) => texts.some((text) => text.includes(squeeze(line))));
  const isTheApp = app.isRecognised || (hasCode ?? (isLoaded && !app.obstacle));
  expect(isTheApp, `${app.base} should be the app in which the bug was found${because}`).toBe(true);
  // A fix may forbid a later step. It does not forbid the first, and does not make the server refuse anything.
  const isShutOut = app.obstacle !== "" && (app.controlsUsed === 0 || app.failures.length > 0 || (asksForLogin && isLoggedIn));
  const hasNoCode = app.obstacle === "" && !isLoaded && !hasCode && hints.length > 0;
  const fate = app.obstacle ? `the step "${app.obstacle}" was impossible` : `${file} did not run as it had`;
  const isOutage = app.failures.some((failure) => /status 5\d\d$/.test(failure) || isLoggedIn);
  expect(isShutOut || hasNoCode || isOutage, `The test did not get to the bug's place: ${fate}${because}`).toBe(false);
}
