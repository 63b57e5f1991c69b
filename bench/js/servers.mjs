// Loading, reach and memory on apps that run on a server.

import { mkdtempSync } from "node:fs";
import path from "node:path";

import { logIn } from "./login.mjs";
import { bombadilStates } from "./peers.mjs";
import { plainLoad } from "./plain-load.mjs";
import { countRoutes } from "./routes.mjs";
import { optionOf, withServer } from "./server-list.mjs";
import { columnsOf } from "./table.mjs";
import { median, run, scan, scratch, withBrowser } from "./tools.mjs";

/** @typedef {import("./server-list.mjs").ServerApp} ServerApp */
/** @typedef {Awaited<ReturnType<typeof scan>>} Scan */

/**
 * What one app's measures share. The figures of `explored` are those of one scan, whichever measure asks first. `peer`
 * has the states that Bombadil went through.
 * @typedef {{app: ServerApp, seconds: number, explored: () => Promise<Scan | undefined>, peer?: {url: string}[]}} Subject
 */

const REPEATS_OF_A_LOAD = 3;
/** A dev server compiles during the first load, and may bundle its dependencies anew during the second. */
const LOADS_TO_WARM = 2;
const MINUTES_OF_ENDURANCE = 10;

const newCache = () => mkdtempSync(path.join(scratch, "cache-"));

/** A part that fails costs its own figures, and not the rest of a long run. @type {<T>(app: ServerApp, work: Promise<T>) => Promise<T | undefined>} */
async function attempt({ name }, work) {
  try {
    return await work;
  } catch (error) {
    console.error(`${name}: ${error instanceof Error ? error.message : error}`);
    process.exitCode = 1;
    return undefined;
  }
}

/** @type {(app: ServerApp, options: string[], cache?: string) => Promise<Scan | undefined>} */
function scanApp(app, options, cache = newCache()) {
  const surroundings = { cwd: app.folder, env: { ...process.env, FORECLICK_CACHE: cache } };
  return attempt(app, scan(app.url, [...options, ...app.args], surroundings));
}

/** @typedef {{headings: string[], measure: (subject: Subject) => Promise<(string | number | undefined)[]>}} Part */

/** @type {Part} */
const loads = {
  headings: ["plain load", "empty cache", "filled cache"],
  async measure({ app }) {
    const times = [];
    for (let repeat = 0; repeat < REPEATS_OF_A_LOAD; repeat++) times.push((await attempt(app, plainLoad(app.url))) ?? NaN);
    const [cache, options] = [newCache(), ["--no-explore", "--no-confirm"]];
    const scans = [await scanApp(app, options, cache), await scanApp(app, options, cache)];
    const seconds = [times.includes(NaN) ? undefined : median(times), ...scans.map((it) => it?.report.stats.seconds.load)];
    return seconds.map((time) => (time === undefined ? undefined : `${time.toFixed(2)} s`));
  },
};

/** @type {<T>(app: ServerApp, use: () => Promise<T>) => Promise<T>} */
function withWarmServer(app, use) {
  return withServer(app, async () => {
    for (let load = 0; load < LOADS_TO_WARM; load++) await attempt(app, plainLoad(app.url));
    return use();
  });
}

/** Bombadil gets the data and the login that a scan gets. @type {(app: ServerApp, seconds: number) => ReturnType<typeof bombadilStates>} */
async function peerStates(app, seconds) {
  const [reset, login] = [optionOf(app, "--reset"), optionOf(app, "--login")];
  if (reset) await run("sh", ["-c", reset], { cwd: app.folder });
  return withBrowser(async (context, address) => {
    if (login) await logIn(context, app.url, path.resolve(app.folder, login));
    return bombadilStates(address, app.url, seconds);
  });
}

/** @type {Part} */
const reach = {
  headings: ["actions", "Bombadil's", "routes", "Bombadil's"],
  async measure({ explored, app, peer: states }) {
    const report = (await explored())?.report;
    /** @type {{route: string, reached: boolean}[] | undefined} */
    const routes = report?.routes;
    const patterns = routes?.map(({ route }) => route) ?? [];
    return [
      report?.stats.actions,
      states && Math.max(states.length - 1, 0),
      routes && `${routes.filter(({ reached }) => reached).length} of ${routes.length}`,
      states && countRoutes(states.map(({ url }) => url), app.url, patterns),
    ];
  },
};

/** @type {Part} */
const peak = {
  headings: ["peak MB"],
  measure: async ({ explored }) => [(await explored())?.megabytes.toFixed(0)],
};

const MINUTES = Array.from({ length: MINUTES_OF_ENDURANCE }, (_, index) => index + 1);

/** @type {Part} */
const endurance = {
  headings: [...MINUTES.map((minute) => `MB at ${minute}`), "ended at"],
  async measure({ app, seconds }) {
    const long = await scanApp(app, ["--budget", `${seconds * MINUTES_OF_ENDURANCE}`]);
    // A minute in which the scan ended has its last sample, and later ones have none.
    const samples = MINUTES.map((minute) => long?.samples.findLast(({ at }) => Math.ceil(at / seconds) === minute));
    return [...samples.map((sample) => sample?.megabytes.toFixed(0)), long && `${long.seconds.toFixed(0)} s`];
  },
};

export const OF_SERVERS = { loads, reach, peak, endurance };

/**
 * Prints one row for each app, with the figures of the wanted parts side by side. `seconds` stands for a minute.
 * @type {(apps: ServerApp[], wanted: string[], seconds: number) => Promise<void>}
 */
export async function servers(apps, wanted, seconds) {
  const parts = Object.entries(OF_SERVERS).filter(([name]) => wanted.includes(name)).map(([, part]) => part);
  const headings = parts.flatMap((part) => part.headings);
  const row = columnsOf(apps.map(({ name }) => name), headings);
  const rows = [row("", headings)];
  for (const app of apps) {
    /** @type {Promise<Scan | undefined> | undefined} */
    let shared;
    // Each tool gets a server of its own, which has compiled the first page and no other.
    const peer = wanted.includes("reach") ? await attempt(app, withWarmServer(app, () => peerStates(app, seconds))) : undefined;
    const subject = { app, seconds, peer, explored: () => (shared ??= scanApp(app, ["--budget", `${seconds}`])) };
    const measureAll = async () => {
      const figures = [];
      for (const part of parts) figures.push(...(await part.measure(subject)));
      return figures;
    };
    rows.push(row(app.name, (await attempt(app, withWarmServer(app, measureAll))) ?? []));
    // The table comes at the end, after the scans' own messages, so each row is also shown as progress.
    if (apps.length > 1) console.error(`${rows[0]}\n${rows.at(-1)}`);
  }
  console.log(rows.join("\n"));
}
