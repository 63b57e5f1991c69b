// The speed of JavaScript when it is instrumented, and when the analyzer runs it.

import assert from "node:assert";
import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";

import { duration, printRow } from "./table.mjs";
import { inBench, median, run, scratch, stage, withBrowser } from "./tools.mjs";

/** The last file of each declares `work`. */
const PROGRAMS = {
  calls: [inBench("programs/calls.js")],
  closures: [inBench("programs/closures.js")],
  lodash: [inBench("node_modules/lodash/lodash.js"), inBench("programs/library.js")],
};
const REPEATS = 5;

/** @type {(files: string[]) => string[]} */
const read = (files) => files.map((file) => readFileSync(file, "utf8"));

/** Runs in the page. The first half second lets the compiler warm up. */
function timeWork() {
  const work = Reflect.get(globalThis, "work");
  const timings = [500, 500].map((length) => {
    const started = performance.now();
    let calls = 0;
    for (; performance.now() - started < length; calls++) work();
    return (performance.now() - started) / 1000 / calls;
  });
  return { seconds: timings[1], result: work() };
}

/** @type {(context: import("@playwright/test").BrowserContext, scripts: string[]) => Promise<ReturnType<typeof timeWork>>} */
async function inNewPage(context, scripts) {
  const page = await context.newPage();
  for (const content of scripts) await page.addScriptTag({ content });
  const timing = await page.evaluate(timeWork);
  await page.close();
  return timing;
}

export async function instrumented() {
  for (const [name, files] of Object.entries(PROGRAMS)) {
    const scripts = await stage(["instrument", ...files]);
    /** @type {[number[], number[]]} */
    const [ours, plain] = [[], []];
    await withBrowser(async (context) => {
      for (let repeat = 0; repeat < REPEATS; repeat++) {
        const [one, other] = [await inNewPage(context, scripts), await inNewPage(context, read(files))];
        assert.equal(one.result, other.result);
        ours.push(one.seconds);
        plain.push(other.seconds);
      }
    });
    const detail = `${duration(median(ours))} / ${duration(median(plain))}`;
    printRow(`Instrumented / plain: ${name}`, median(ours) / median(plain), { atMost: 1.5 }, detail);
  }
}

export async function interpreted() {
  for (const [name, files] of Object.entries(PROGRAMS)) {
    // To the analyzer the time is an input, and lodash reads it.
    const text = `Date.now = () => 0;\n${read(files).join("\n")}\nfor (let round = 0; round < 5; round++) console.log(work());`;
    const file = path.join(scratch, `${name}.js`);
    writeFileSync(file, text);
    /** @type {[number[], number[]]} */
    const [ours, theirs] = [[], []];
    for (let repeat = 0; repeat < REPEATS; repeat++) {
      const one = await stage(["interpret", file]);
      const { stdout } = await run(process.execPath, ["--jitless", inBench("js/time-script.mjs"), file]);
      const other = JSON.parse(stdout);
      assert.deepEqual(one.output, other.output);
      ours.push(one.seconds);
      theirs.push(other.seconds);
    }
    const detail = `${duration(median(ours))} / ${duration(median(theirs))}`;
    printRow(`Analyzer / node --jitless: ${name}`, median(ours) / median(theirs), { atMost: 10 }, detail);
  }
}
