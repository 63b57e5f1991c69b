// `make cases`: scans the web cases, and compares the results with the committed table. See tests/cases/README.md.

import { existsSync } from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";

import { allVersions, isChosen } from "./catalogue.mjs";
import { score } from "./score.mjs";
import { LIBRARIES } from "./serve.mjs";
import { TABLE, differences, keyOf, readTable, summary, writeTable } from "./table.mjs";

/** @type {(message: string) => never} */
function refuse(message) {
  console.error(message);
  process.exit(2);
}

const { values } = parseArgs({
  options: {
    bin: { type: "string", default: "" },
    budget: { type: "string", default: "" },
    only: { type: "string", default: "" },
    update: { type: "boolean", default: false },
  },
});
const release = path.join(process.env.CARGO_TARGET_DIR ?? "target", "release/foreclick");
const settings = { binary: path.resolve(values.bin || release), budget: Number(values.budget || 20) };
if (!existsSync(settings.binary)) refuse(`There is no binary at ${settings.binary}. Build it, or give BIN=PATH.`);
if (!(Number.isInteger(settings.budget) && settings.budget > 0)) refuse("BUDGET must be a whole number of seconds.");
if (!existsSync(LIBRARIES)) refuse("The cases' libraries are missing. Run `npm ci --prefix tests/cases`.");

const all = allVersions();
const choices = values.only.split(/[\s,]+/).filter(Boolean);
for (const choice of choices) {
  if (!all.some((version) => isChosen(version, choice))) refuse(`ONLY has "${choice}", which is no web case or group of tests/cases.`);
}
const chosen = all.filter((version) => choices.length === 0 || choices.some((choice) => isChosen(version, choice)));

const committed = readTable();
/** @type {import("./table.mjs").Results} */
const results = new Map();
for (const version of chosen) {
  const [key, started] = [keyOf(version), performance.now()];
  const { result, detail } = await score(version, settings);
  const seconds = ((performance.now() - started) / 1000).toFixed(1).padStart(5);
  results.set(key, result);
  console.log(`${result === committed.get(key) ? " " : "!"}${key} ${result.padEnd(16)} ${seconds} s  ${detail}`.trimEnd());
}
console.log(`\n${summary(results)}`);

// Cases that were not chosen keep their rows, and cases that no longer exist lose them.
const existing = new Set(all.map(keyOf));
const table = new Map([...[...committed].filter(([key]) => existing.has(key)), ...results]);
const diff = differences(committed, table);
if (values.update) writeTable(table);
if (diff.length > 0) {
  console.log(`\n--- ${path.relative(".", TABLE)}\n+++ this run\n${diff.join("\n")}\n`);
  console.log(values.update ? "The table has been rewritten." : "If that is intended, run this again with UPDATE=1.");
  process.exitCode = values.update ? 0 : 1;
}
