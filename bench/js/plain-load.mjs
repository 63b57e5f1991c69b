// How long an app takes to load in a Chromium without foreclick.

import { setTimeout as sleep } from "node:timers/promises";

import { withBrowser } from "./tools.mjs";

const SECONDS_TO_LOAD = 180;
/** A rest counts once no request has followed it for this long. The wait is not part of the figure. */
const MILLISECONDS_OF_QUIET = 500;
/** As in a scan, a request that stays open for this long is not waited for, unless it is for code. */
const MILLISECONDS_OF_A_REQUEST = 5000;

/** Runs in the page. A page that always draws is never idle, so the wait has a limit. */
const idle = () => new Promise((resolve) => globalThis.requestIdleCallback(() => resolve(null), { timeout: 1000 }));

/**
 * The seconds from the navigation until the page has loaded, waits for no request and is idle, in a new profile.
 * @type {(url: string) => Promise<number>}
 */
export function plainLoad(url) {
  return withBrowser(async (context) => {
    const page = await context.newPage();
    /** When each open request stops being waited for. @type {Map<import("@playwright/test").Request, number>} */
    const open = new Map();
    let requests = 0;
    page.on("request", (request) => {
      if (["eventsource", "media"].includes(request.resourceType())) return;
      const isCode = ["document", "script"].includes(request.resourceType());
      open.set(request, isCode ? Infinity : performance.now() + MILLISECONDS_OF_A_REQUEST);
      requests++;
    });
    page.on("requestfinished", (request) => open.delete(request));
    page.on("requestfailed", (request) => open.delete(request));

    const started = performance.now();
    const response = await page.goto(url, { timeout: SECONDS_TO_LOAD * 1000 });
    if (!response?.ok()) throw new Error(`${url} answered with status ${response?.status()}.`);
    while (performance.now() < started + SECONDS_TO_LOAD * 1000) {
      if ([...open.values()].some((limit) => limit > performance.now())) {
        await sleep(10);
        continue;
      }
      const before = requests;
      // This fails if the page loads anew, which the count of requests then shows.
      await page.evaluate(idle).catch(() => {});
      const rested = performance.now();
      for (const end = rested + MILLISECONDS_OF_QUIET; requests === before && performance.now() < end; ) await sleep(10);
      if (requests === before) return (rested - started) / 1000;
    }
    throw new Error(`${url} was not at rest after ${SECONDS_TO_LOAD} s.`);
  });
}
