// How time and memory grow with the size of an app.

import assert from "node:assert";
import { mkdtempSync, writeFileSync } from "node:fs";
import path from "node:path";

import { duration, printRow } from "./table.mjs";
import { median, scan, scratch, stage } from "./tools.mjs";

/** @type {(count: number, piece: (number: number) => string) => string} */
const repeat = (count, piece) => Array.from({ length: count }, (_, number) => piece(number)).join("\n");

/** Each app has this bug, so that a scan which gave up is not taken for a fast one. */
const BUG = `document.querySelector("input").oninput = ({ target }) => target.value.match(/^\\d*$/).length;`;

/** @type {Record<string, {usual: number, script: (size: number) => string}>} */
const DIMENSIONS = {
  objects: {
    usual: 10_000,
    script: (size) => `
      const rows = Array.from({ length: ${size / 100} }, (_, row) => Array.from({ length: 100 }, (_, id) => ({ row, id })));`,
  },
  handlers: {
    usual: 100,
    script: (size) => `let total = 0;\n${repeat(size, (number) => `
      document.body.appendChild(document.createElement("button")).onclick = (event) => {
        event.target.textContent = event.shiftKey ? "none" : "of " + (total += ${number});
      };`)}`,
  },
  "kilobytes of script": {
    usual: 2000,
    script: (size) => `const modules = [${repeat(size, (number) => `() => {${repeat(7, (inner) => `
      function step${inner}(list, limit) {
        const kept = list.filter((item) => item.size < limit + ${number});
        return kept.length ? kept[0].name : "";
      }`)}},`)}];`,
  },
};

/** @param {string} script */
async function scanOnce(script) {
  const folder = mkdtempSync(path.join(scratch, "app-"));
  writeFileSync(path.join(folder, "index.html"), '<input><script src="app.js"></script>');
  writeFileSync(path.join(folder, "app.js"), `${script}\n${BUG}`);
  const result = await scan(folder, ["--no-explore", "--no-confirm", "--budget", "240"]);
  assert(result.report.findings.some((/** @type {{rule: string}} */ { rule }) => rule === "null-access"));
  return result;
}

export async function growth() {
  for (const [name, { usual, script }] of Object.entries(DIMENSIONS)) {
    const [small, large] = [await scanOnce(script(usual)), await scanOnce(script(10 * usual))];
    const what = `${10 * usual} / ${usual} ${name}`;
    const times = `${duration(large.seconds)} / ${duration(small.seconds)}`;
    printRow(`Time, ${what}`, large.seconds / small.seconds, { atMost: 12 }, times);
    const sizes = `${large.megabytes.toFixed(0)} MB / ${small.megabytes.toFixed(0)} MB`;
    printRow(`Memory, ${what}`, large.megabytes / small.megabytes, { atMost: 12 }, sizes);
  }
}

export async function heaps() {
  /** @type {[number[], number[]]} */
  const [large, small] = [[], []];
  for (let round = 0; round < 5; round++) {
    large.push((await stage(["heap", 100_000])).seconds);
    small.push((await stage(["heap", 1000])).seconds);
  }
  const detail = `${duration(median(large))} / ${duration(median(small))}`;
  printRow("Fork, write and join, 100000 / 1000 objects", median(large) / median(small), { atMost: 2 }, detail);
}
