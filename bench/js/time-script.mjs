// Runs a classic script, and prints how long that took and what it logged. Parsing and Node's start do not count.

import { readFileSync } from "node:fs";
import { Script } from "node:vm";

const script = new Script(readFileSync(process.argv[2], "utf8"));
/** @type {string[]} */
const output = [];
console.log = (value) => output.push(`${value}`);
const started = performance.now();
script.runInThisContext();
process.stdout.write(JSON.stringify({ seconds: (performance.now() - started) / 1000, output }));
