// Uses two dashboards of the shop in `dashboard.rs`, and of an app with 51 findings.

import assert from "node:assert/strict";

import { browser, expect, faults, follow, inspect, page } from "./visitor.mjs";

const [url, otherUrl] = process.argv.slice(3);
const { origin, searchParams } = new URL(url);
const hasLoaded = (images) => expect.poll(() => images.evaluateAll((all) => all.every((it) => it.naturalWidth > 0))).toBe(true);

/** Presses a key that sends a form, and waits for the page that confirms it. */
async function decide(key, confirmation) {
  await Promise.all([page.waitForEvent("load"), page.keyboard.press(key)]);
  await expect(page.locator("#toast [role=status]")).toHaveText(confirmation);
}

// The token is typed in, and another dashboard on this host does not take it away.
assert.equal((await page.goto(`${origin}/apps/1/findings`)).status(), 401);
await inspect();
for (const token of ["wrong", searchParams.get("token")]) {
  await page.getByLabel("Token").fill(token);
  await page.getByRole("button", { name: "Sign in" }).click();
  await expect(page.getByText("That is not its token")).toHaveCount(token === "wrong" ? 1 : 0);
}
await expect(page.locator("#total")).toHaveText("1 finding");
await page.goto(otherUrl);
assert.equal((await page.goto(`${origin}/apps/1/findings?q=Änderung.js:12`)).status(), 200);

// A finding.
await page.locator("a[data-open]").click();
await inspect();
await page.setViewportSize({ width: 390, height: 844 });
for (const part of ["h1", ".where", ".steps ol"]) await expect(page.locator(part)).toBeInViewport({ ratio: 1 });
await expect(page.locator(".where")).toContainText("änderung.js:12:");
await expect(page.locator(".film li")).toHaveText([/open the app/, /Load/, /First/]);
await expect(page.locator(".film img")).toHaveCount(3);
await hasLoaded(page.locator(".film img"));
await expect(page.locator(".diff :is(del, ins)")).toHaveText(['− items: [{"name":"Fern"}]', "+ items: []"]);
await page.getByLabel("Editor").selectOption("zed");
await expect(page.getByRole("link", { name: "Open in editor" })).toHaveAttribute("href", /^zed:\/\/file\/.+\/%C3%A4nderung\.js:12:\d+$/);
await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
await page.getByRole("button", { name: "Copy as Markdown" }).click();
await expect(page.locator("#toast")).toContainText("Copied");
assert.match(await page.evaluate("navigator.clipboard.readText()"), /^## null-access[^]*> .*items\[0\][^]*1\. open the app[^]*\+ items: \[\]/);

// Coverage.
await follow("Coverage");
await expect(page.locator(".map li")).toHaveText([/^\s*\/\s*$/, /Not reached: it is excluded[^]*\/admin/, /\/help/]);
await page.locator(".map").scrollIntoViewIfNeeded();
await expect(page.locator(".map img")).toHaveCount(2);
await hasLoaded(page.locator(".map img"));
await expect(page.locator(".gaps li")).toHaveText([/--exclude[^]*\/admin/, /--events way.json[^]*1 in all[^]*#vault/, /--budget/]);
await expect(page.getByRole("row", { name: /^shown/ })).toContainText("yes");
await follow("änderung.js");
await expect(page.locator(".line.skipped")).toHaveText([/'skipped'/]);
await expect(page.locator("#L12")).toHaveClass(/run/);

await page.goto(`${origin}/compare?from=1&to=2`);
await expect(page.getByRole("note")).toContainText("two different apps");
await inspect();

// Triage keeps its place, and is undone.
await page.goto(`${origin}/apps/2/findings?sort=file`);
await expect(page.locator("#total")).toHaveText("1 to 50 of 51 findings");
for (let row = 0; row < 30; row++) await page.keyboard.press("j");
await decide("a", "1 finding accepted.");
await expect(page.locator("a:focus")).toHaveAttribute("href", /0031$/);
await expect(page.locator("a:focus")).toBeInViewport();
await expect(page.locator("#total")).toHaveText("50 findings");
await decide("u", "1 finding put back.");
await expect(page.locator("a:focus")).toHaveAttribute("href", /0030$/);

// Emptying the last page leads to the one before.
await follow("Next page");
await page.keyboard.press("j");
await decide("f", "1 finding dismissed as false.");
await expect(page.locator("[data-row]")).toHaveCount(50);

// Back shows what is true now.
await page.getByLabel("Select 000000000001").check();
await page.getByLabel("Severity").selectOption("note");
await expect(page.getByText("No finding matches")).toBeVisible();
await page.goBack();
await expect(page.getByLabel("Severity")).toHaveValue("");
await expect(page.locator("#selected")).toHaveText(`${await page.locator("[name=id]:checked").count()} selected`);
await page.goto(`${origin}/scans/2`);
await page.locator("a[href$='0002']").click();
await page.getByRole("button", { name: "Accept" }).click();
await expect(page.locator("#standing")).toHaveText("accepted");
while (!page.url().endsWith("/scans/2")) await page.goBack();
await expect(page.locator("[data-row]:has(a[href$='0002'])")).toContainText("accepted");

assert.deepEqual(faults, []);
await browser.close();
