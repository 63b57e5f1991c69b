// Reviews the two scans of `dashboard.rs`, and reads the second one's files as other tools would.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";

import Ajv from "ajv";

import { browser, expect, faults, follow, inspect, page } from "./visitor.mjs";

const url = process.argv[3];
const { origin } = new URL(url);
const MARKUP = "<img class=injected src=x>";

assert.equal((await page.goto(origin)).status(), 401);
await page.goto(url);
await inspect();
await follow("<em class=injected>");
await expect(page.locator(".tile")).toHaveText(["0 new", "0 regressed", "1 fixed", "1 open"]);

await page.getByRole("button", { name: "Compare" }).click();
await expect(page.locator("section h2")).toHaveText(["Fixed 1", "In both 1"]);
await inspect();
await follow(MARKUP);
await expect(page.getByRole("heading", { level: 1 })).toContainText(MARKUP);
assert.ok(await page.getByAltText("The page just after").evaluate((image) => image.naturalWidth > 0));
const [download] = await Promise.all([page.waitForEvent("download"), page.getByText("Playwright test").click()]);
assert.match(download.suggestedFilename(), /^uncaught-exception-\w+\.spec\.js$/);
assert.match(readFileSync(await download.path(), "utf8"), /from "@playwright\/test"/);

await page.getByLabel("Comment").fill(MARKUP);
await page.getByRole("button", { name: "Accept" }).click();
await expect(page.locator("#standing")).toHaveText("accepted");
await expect(page.locator(".said")).toHaveText(MARKUP);
await inspect();
await follow("See the whole file");
await expect(page.locator(".line.run").first()).toContainText("<u class=injected>");
await expect(page.locator(".line.analyzed").first()).toContainText("unused");
await follow("Coverage");
await follow("Last scan");
await follow("Events");
await page.locator("svg a[href*=coverage]").first().click();
await expect(page.locator(".line.run").first()).toContainText("<u class=injected>");

await follow("Findings");
await expect(page.getByText("No finding is open")).toBeVisible();
await follow("Dismissed");
await page.keyboard.press("/");
await page.keyboard.type("uncaught injected\n");
await page.waitForURL(/list=dismissed&q=uncaught\+injected/);
await page.keyboard.press("j");
await page.keyboard.press("f");
await expect(page.locator("[data-row] .badge").last()).toHaveText("false alarm");
assert.match(page.url(), /list=dismissed&q=uncaught\+injected/);

await page.goto(pathToFileURL("report.html").href);
await inspect();
await expect(page.locator("summary")).toContainText(MARKUP);
assert.ok(await page.getByAltText("The page just after").evaluate((image) => image.naturalWidth > 0));

await page.goto("about:blank");
const junit = await page.evaluate((text) => {
  const xml = new globalThis.DOMParser().parseFromString(text, "text/xml");
  return ["parsererror", "testcase", "failure"].map((name) => [...xml.querySelectorAll(name)].map((it) => it.textContent));
}, readFileSync("report.xml", "utf8"));
assert.deepEqual(junit.map((texts) => texts.length), [0, 3, 1]);
assert.ok(junit[2][0].includes(`${MARKUP} ]]>`));
assert.deepEqual(faults, []);
await browser.close();

const schema = createRequire(import.meta.url)("@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json");
const validator = new Ajv({ schemaId: "auto", validateSchema: false, meta: false, format: "full" });
const sarif = JSON.parse(readFileSync("report.sarif", "utf8"));
assert.ok(validator.validate(schema, sarif), validator.errorsText());
assert.ok(!validator.validate(schema, { ...sarif, runs: [{}] }));
const [{ tool, results }] = sarif.runs;
assert.ok(tool.driver.rules.every((rule) => rule.help.text && rule.shortDescription.text && rule.fullDescription.text));
assert.deepEqual(results.map((it) => it.locations[0].physicalLocation.artifactLocation.uri), ["app/%3Cb%20class%3Dinjected%3E.js"]);
assert.ok(results[0].partialFingerprints.primaryLocationLineHash);

const markdown = readFileSync("report.md", "utf8");
assert.match(markdown, /^## foreclick: 1 fixed, 1 known\n/);
assert.doesNotMatch(markdown.replace(/`[^`|\n]*`/g, ""), /[<`[]|injected/);
