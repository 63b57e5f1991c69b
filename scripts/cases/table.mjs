// The committed results: one line for each version of each case.

import { existsSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";

import { CASES } from "./catalogue.mjs";

export const TABLE = path.join(CASES, "results.txt");

/** Results by their row's key. @typedef {Map<string, string>} Results */

/** @type {(version: {name: string, version: string}) => string} */
export const keyOf = ({ name, version }) => `${name.padEnd(31)} ${version.padEnd(6)}`;

/** @type {() => Results} */
export function readTable() {
  const lines = existsSync(TABLE) ? readFileSync(TABLE, "utf8").split(/\r?\n/) : [];
  const rows = lines.filter((line) => line.trim() && !line.startsWith("#")).map((line) => line.trim().split(/\s+/));
  return new Map(rows.map(([name, version = "", ...result]) => [keyOf({ name, version }), result.join(" ")]));
}

/** @type {(results: Results) => string} */
export function summary(results) {
  /** @type {(...starts: string[]) => number} */
  const count = (...starts) => [...results.values()].filter((it) => starts.some((start) => it.startsWith(start))).length;
  const bugs = `found ${count("found")} (${count("found, confirmed")} confirmed), missed ${count("missed")}`;
  return `${bugs}, quiet ${count("quiet")}, false alarms ${count("false alarm")}, failed ${count("failed")}`;
}

/** @type {(results: Results) => void} */
export function writeTable(results) {
  const rows = [...results].map(([key, result]) => `${key} ${result}`).sort();
  writeFileSync(TABLE, ["# `make cases UPDATE=1` writes this file.", `# ${summary(results)}`, ...rows, ""].join("\n"));
}

/** The lines of a diff, which is empty if both agree. @type {(before: Results, after: Results) => string[]} */
export function differences(before, after) {
  const lines = [];
  for (const key of [...new Set([...before.keys(), ...after.keys()])].sort()) {
    if (before.get(key) === after.get(key)) continue;
    if (before.has(key)) lines.push(`-${key} ${before.get(key)}`);
    if (after.has(key)) lines.push(`+${key} ${after.get(key)}`);
  }
  return lines;
}
