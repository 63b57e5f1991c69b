// Plays the file of `--login` in a peer's browser, so that the peer starts where a scan does.

import { readFileSync } from "node:fs";

/** @typedef {import("@playwright/test").Page} Page */
/** @typedef {{type: string, url: string, value: string, key: string, selectors: (string | string[])[], visible?: boolean}} Step */

/** @type {(text: string) => string} */
const filledIn = (text) => text.replace(/\$\{(\w+)\}/g, (reference, name) => process.env[name] ?? reference);

/** @type {(page: Page, step: Step) => import("@playwright/test").Locator} */
function targetOf(page, { selectors }) {
  const css = selectors.map((chain) => [chain].flat()).find((chain) => !chain.some((part) => /^(aria|text|xpath|pierce)\//.test(part)));
  if (!css) throw new Error("Each step of a peer's login needs a CSS selector.");
  return page.locator(css.join(" >> ")).first();
}

/** @type {Record<string, (page: Page, step: Step) => Promise<unknown>>} */
const PLAYERS = {
  setViewport: async () => {},
  navigate: (page, { url }) => page.goto(new URL(filledIn(url), page.url()).href),
  click: (page, step) => targetOf(page, step).click(),
  change: (page, step) => targetOf(page, step).fill(filledIn(step.value)),
  keyDown: (page, { key }) => page.keyboard.down(key),
  keyUp: (page, { key }) => page.keyboard.up(key),
  waitForElement: (page, step) => targetOf(page, step).waitFor({ state: step.visible === false ? "hidden" : "visible" }),
};

/**
 * The login stays in the profile's cookies and local storage.
 * @type {(context: import("@playwright/test").BrowserContext, url: string, file: string) => Promise<void>}
 */
export async function logIn(context, url, file) {
  const page = await context.newPage();
  page.setDefaultTimeout(120_000);
  await page.goto(url);
  for (const step of /** @type {Step[]} */ (JSON.parse(readFileSync(file, "utf8")).steps)) {
    if (!Object.hasOwn(PLAYERS, step.type)) throw new Error(`A peer's login cannot have a step of the type ${step.type}.`);
    await PLAYERS[step.type](page, step);
  }
  await page.waitForLoadState("networkidle", { timeout: 5000 }).catch(() => {});
  await page.close();
}
