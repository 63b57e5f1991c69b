// `make bench`. docs/internals/measurements.md says what each measure is.

import { existsSync, readdirSync } from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";

import { actions, analysis, coverage, memory, snapshots } from "./apps.mjs";
import { components } from "./components.mjs";
import { faults } from "./faults.mjs";
import { growth, heaps } from "./growth.mjs";
import { instrumented, interpreted } from "./programs.mjs";
import { readServerList } from "./server-list.mjs";
import { OF_SERVERS, servers } from "./servers.mjs";

/** @type {(message: string) => never} */
function refuse(message) {
  console.error(message);
  process.exit(2);
}

/** @type {{type: "string", default: string}} */
const text = { type: "string", default: "" };
const { values } = parseArgs({ options: { apps: text, large: text, only: text, servers: text, names: text, minute: text } });

/** @type {(folder: string) => boolean} */
const isApp = (folder) => existsSync(path.join(folder, "index.html"));

function apps() {
  const names = values.apps && existsSync(values.apps) ? readdirSync(values.apps).sort() : [];
  const folders = names.map((name) => path.join(values.apps, name)).filter(isApp);
  return folders.length > 0 ? folders : refuse("Give APPS=FOLDER, in which each app is a folder with an index.html.");
}

function serverApps() {
  if (!values.servers) refuse("Give SERVERS=FILE, which lists each app's name, URL and start command.");
  let all;
  try {
    all = readServerList(values.servers);
  } catch (error) {
    refuse(`SERVERS is ${values.servers}, which cannot be used: ${error instanceof Error ? error.message : error}.`);
  }
  const known = all.map(({ name }) => name);
  const chosen = values.names ? values.names.split(",") : known;
  for (const name of chosen) if (!known.includes(name)) refuse(`NAMES has "${name}"; the apps are ${known.join(", ")}.`);
  return all.filter(({ name }) => chosen.includes(name));
}

const OF_PROGRAMS = { instrumented, interpreted, heaps, growth, components, faults };
const OF_APPS = { snapshots, actions, analysis, coverage };
const ofFiles = [...Object.keys(OF_PROGRAMS), ...Object.keys(OF_APPS), "memory"];
const names = [...ofFiles, ...Object.keys(OF_SERVERS)];
// `endurance` takes ten minutes for each app, so it runs only when it is named.
const usual = [...(values.servers && !values.apps ? [] : ofFiles), ...(values.servers ? ["loads", "reach", "peak"] : [])];
const wanted = values.only ? values.only.split(",") : usual;
for (const name of wanted) if (!names.includes(name)) refuse(`ONLY has "${name}"; the measures are ${names.join(", ")}.`);
if (values.large && !isApp(values.large)) refuse(`LARGE is ${values.large}, which has no index.html.`);
const folders = wanted.some((name) => name in OF_APPS) ? apps() : [];
const listed = wanted.some((name) => name in OF_SERVERS) ? serverApps() : [];
const minute = Number(values.minute || 60);
if (!(Number.isInteger(minute) && minute > 0)) refuse("MINUTE must be a whole number of seconds.");

for (const [name, measure] of Object.entries(OF_PROGRAMS)) if (wanted.includes(name)) await measure();
for (const [name, measure] of Object.entries(OF_APPS)) if (wanted.includes(name)) await measure(folders);
if (wanted.includes("memory")) {
  if (values.large) await memory([values.large]);
  else console.log("The memory on a large app was not measured. Give LARGE=FOLDER for that.");
}
if (listed.length > 0) await servers(listed, wanted, minute);
