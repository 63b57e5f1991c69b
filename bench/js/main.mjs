// `make bench`. docs/measurements.md says what each measure is.

import { existsSync, readdirSync } from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";

import { actions, analysis, coverage, memory, snapshots } from "./apps.mjs";
import { faults } from "./faults.mjs";
import { growth, heaps } from "./growth.mjs";
import { instrumented, interpreted } from "./programs.mjs";

/** @type {(message: string) => never} */
function refuse(message) {
  console.error(message);
  process.exit(2);
}

/** @type {{type: "string", default: string}} */
const text = { type: "string", default: "" };
const { values } = parseArgs({ options: { apps: text, large: text, only: text } });

/** @type {(folder: string) => boolean} */
const isApp = (folder) => existsSync(path.join(folder, "index.html"));

function apps() {
  const names = values.apps && existsSync(values.apps) ? readdirSync(values.apps).sort() : [];
  const folders = names.map((name) => path.join(values.apps, name)).filter(isApp);
  return folders.length > 0 ? folders : refuse("Give APPS=FOLDER, in which each app is a folder with an index.html.");
}

const OF_PROGRAMS = { instrumented, interpreted, heaps, growth, faults };
const OF_APPS = { snapshots, actions, analysis, coverage };
const names = [...Object.keys(OF_PROGRAMS), ...Object.keys(OF_APPS), "memory"];
const wanted = values.only ? values.only.split(",") : names;
for (const name of wanted) if (!names.includes(name)) refuse(`ONLY has "${name}"; the measures are ${names.join(", ")}.`);
if (values.large && !isApp(values.large)) refuse(`LARGE is ${values.large}, which has no index.html.`);
const folders = wanted.some((name) => name in OF_APPS) ? apps() : [];

for (const [name, measure] of Object.entries(OF_PROGRAMS)) if (wanted.includes(name)) await measure();
for (const [name, measure] of Object.entries(OF_APPS)) if (wanted.includes(name)) await measure(folders);
if (wanted.includes("memory")) {
  if (values.large) await memory([values.large]);
  else console.log("The memory on a large app was not measured. Give LARGE=FOLDER for that.");
}
