// Two random testers, on the apps that foreclick scans.

import { mkdtempSync, readFileSync } from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

import { VIEWPORT, inBench, run, scratch, withBrowser } from "./tools.mjs";

/**
 * The states that Bombadil passes through in the browser at `address`. Each but the first follows an action.
 * @type {(address: string, url: string, seconds: number) => Promise<{seconds: number, url: string}[]>}
 */
export async function bombadilStates(address, url, seconds) {
  const output = mkdtempSync(path.join(scratch, "bombadil-"));
  const options = [
    ...["--remote-debugger", address, "--create-target", "--time-limit", `${seconds}s`, "--output-path", output],
    ...["--width", `${VIEWPORT.width}`, "--height", `${VIEWPORT.height}`],
  ];
  const limits = { timeout: (seconds + 30) * 1000, maxBuffer: 1 << 28 };
  const started = performance.now();
  // It also fails when it has found a bug.
  const outcome = await run(inBench("node_modules/.bin/bombadil"), ["browser", "test-external", ...options, url], limits).catch((error) => error);
  const used = (performance.now() - started) / 1000;
  if (used < seconds) console.error(`Bombadil ended after ${used.toFixed(0)} of ${seconds} s on ${url}: ${`${outcome.stderr}`.slice(-300)}`);
  const lines = readFileSync(path.join(output, "trace.jsonl"), "utf8").split("\n").filter(Boolean);
  return lines.map((line) => JSON.parse(line)).map((entry) => ({ seconds: entry.timestamp / 1e6, url: entry.state.url }));
}

/** Bombadil's actions a second, from its first state to its last. @type {(url: string, seconds: number) => Promise<number>} */
export async function bombadil(url, seconds) {
  const states = await withBrowser((_, address) => bombadilStates(address, url, seconds));
  return (states.length - 1) / (states[states.length - 1].seconds - states[0].seconds);
}

/** Runs in each document. */
function unleash() {
  globalThis.addEventListener("load", () => {
    const { createHorde, allSpecies, mogwais, strategies, Chance } = Reflect.get(globalThis, "gremlins");
    const endless = strategies.distribution({ nb: 1e6 });
    const silent = { log() {}, info() {}, warn() {}, error() {} };
    // Its other mogwais would stop the horde at the tenth error.
    const settings = { species: allSpecies, mogwais: [mogwais.alert()], strategies: [endless] };
    createHorde({ ...settings, randomizer: new Chance(1), logger: silent }).unleash();
  });
}

/**
 * How many functions of these files gremlins.js runs, by V8's precise coverage.
 * @type {(url: string, seconds: number, files: string[]) => Promise<number>}
 */
export function gremlins(url, seconds, files) {
  return withBrowser(async (context) => {
    const page = await context.newPage();
    await page.addInitScript({ path: inBench("node_modules/gremlins.js/dist/gremlins.min.js") });
    await page.addInitScript(unleash);
    const session = await context.newCDPSession(page);
    await session.send("Profiler.enable");
    await session.send("Profiler.startPreciseCoverage", { callCount: true });
    await page.goto(url);
    const ran = new Set();
    // A document's counts go with it, so they are taken often.
    for (const end = Date.now() + seconds * 1000; Date.now() < end; await sleep(200)) {
      for (const script of (await session.send("Profiler.takePreciseCoverage")).result) {
        const file = script.url.startsWith(url) && (new URL(script.url).pathname.slice(1) || "index.html");
        if (!file || !files.includes(file)) continue;
        for (const { functionName, ranges: [{ startOffset, endOffset, count }] } of script.functions) {
          const isTopLevel = startOffset === 0 && functionName === "";
          if (count > 0 && !isTopLevel) ran.add(`${file} ${startOffset} ${endOffset}`);
        }
      }
      if (!page.url().startsWith(url)) await page.goto(url);
    }
    return ran.size;
  });
}
