// A browser for the dashboard's tests. The first argument of the process is its executable.

import assert from "node:assert/strict";

import { chromium, expect as plainExpect } from "@playwright/test";
import axe from "axe-core";

const executablePath = process.argv[2];
export const expect = plainExpect.configure({ timeout: 60_000 });
const args = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"];
export const browser = await chromium.launch({ executablePath, args });
export const page = await browser.newPage();
export const faults = [];
page.on("pageerror", (error) => faults.push(error.message));
page.on("console", (message) => message.text().includes("Content Security Policy") && faults.push(message.text()));

/** The page holds no element of the app's making, fits a phone, and has no serious fault of accessibility. */
export async function inspect() {
  await page.waitForLoadState();
  assert.equal(await page.locator(".injected").count(), 0, page.url());
  await page.evaluate(axe.source);
  for (const [colorScheme, width] of [["dark", 360], ["light", 1280]]) {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 800 });
    assert.equal(await page.evaluate("document.documentElement.scrollWidth"), width, page.url());
    const { violations } = await page.evaluate("axe.run({ preload: false })");
    const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
    assert.deepEqual(serious.map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`), [], page.url());
  }
}

export async function follow(name) {
  await page.getByRole("link", { name }).first().click();
  await inspect();
}
