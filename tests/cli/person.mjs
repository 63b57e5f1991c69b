// Uses the app in the browser of `foreclick record`, whose arguments are in the given file.

import { readFileSync } from "node:fs";

import { chromium, expect } from "@playwright/test";

let port;
await expect(() => {
  const profile = /--user-data-dir=(\S+)/.exec(readFileSync(process.argv[2], "utf8"))[1];
  [port] = readFileSync(`${profile}/DevToolsActivePort`, "utf8").split("\n");
}).toPass({ timeout: 120_000 });

const browser = await chromium.connectOverCDP(`http://127.0.0.1:${port}`);
const findPage = () => browser.contexts()[0].pages().find((page) => page.url().startsWith("http"));
await expect.poll(findPage, { timeout: 120_000 }).toBeTruthy();
const page = findPage();

await page.locator("#secret").pressSequentially("hunter2");
await page.locator("#size").press("ArrowDown");
await page.getByText("Save it").click();
await page.waitForFunction("sessionStorage.log.includes('online')");
await page.locator("#twice").dblclick();
await page.frameLocator("iframe").getByText("Framed").click();
await page.getByText("Next").click();
await page.locator("#finish").click();
await page.close();
await browser.close();
