// Collection, analysis and memory on real apps.

import path from "node:path";

import { bombadil, gremlins } from "./peers.mjs";
import { duration, printRow } from "./table.mjs";
import { VIEWPORT, median, scan, scratch, served, stage } from "./tools.mjs";

const SECONDS_OF_COLLECTION = 10;
const SECONDS_OF_COVERAGE = 20;
const REPEATS_OF_ANALYSIS = 5;

/** @typedef {{seconds: number, actions: number, pauses: [pause: number, bareWalk: number][], file: string}} Collection */

/** Three measures share each. @type {Map<string, Collection>} */
const collections = new Map();

/** @type {(app: string) => Promise<Collection>} */
async function collected(app) {
  const file = path.join(scratch, `${path.basename(app)}.json`);
  /** @param {string} url */
  const collect = (url) => stage(["collect", url, SECONDS_OF_COLLECTION, VIEWPORT.width, VIEWPORT.height, file]);
  const collection = collections.get(app) ?? { ...(await served(app, collect)), file };
  collections.set(app, collection);
  return collection;
}

/** @param {string[]} apps */
export async function snapshots(apps) {
  for (const app of apps) {
    const { pauses } = await collected(app);
    const [pause, walk] = [0, 1].map((column) => median(pauses.map((pair) => pair[column])));
    const detail = `${duration(pause)} / ${duration(walk)}`;
    printRow(`Snapshot / bare walk: ${path.basename(app)}`, pause / walk, { atMost: 2 }, detail);
  }
}

/** @param {string[]} apps */
export async function actions(apps) {
  for (const app of apps) {
    const { actions: count, seconds } = await collected(app);
    const [ours, theirs] = [count / seconds, await served(app, (url) => bombadil(url, SECONDS_OF_COLLECTION))];
    const detail = `${ours.toFixed(1)} / ${theirs.toFixed(1)} a second`;
    printRow(`Actions / Bombadil: ${path.basename(app)}`, ours / theirs, { atLeast: 5 }, detail);
  }
}

/** @param {string[]} apps */
export async function analysis(apps) {
  let [withOne, withTwo] = [0, 0];
  for (const app of apps) {
    const { file, seconds } = await collected(app);
    /** @type {Record<string, number>[][]} */
    const [two, one] = [[], []];
    for (let repeat = 0; repeat < REPEATS_OF_ANALYSIS; repeat++) {
      two.push(await stage(["analyze", file], { RAYON_NUM_THREADS: "2" }));
      one.push(await stage(["analyze", file], { RAYON_NUM_THREADS: "1" }));
    }
    withTwo += median(two.map((run) => run.secondsOfUnits));
    withOne += median(one.map((run) => run.secondsOfUnits));
    const whole = median(two.map((run) => run.seconds));
    const detail = `${duration(whole)} / ${duration(seconds)}`;
    printRow(`Analysis / collection: ${path.basename(app)}`, whole / seconds, { atMost: 1 }, detail);
  }
  const detail = `${duration(withOne)} / ${duration(withTwo)}`;
  printRow("One analysis thread / two", withOne / withTwo, { atLeast: 1.7 }, detail);
}

/** @param {string[]} apps */
export async function coverage(apps) {
  let wins = 0;
  for (const app of apps) {
    const { report, megabytes } = await scan(app, ["--budget", `${SECONDS_OF_COVERAGE}`]);
    const files = report.coverage.map((/** @type {{file: string}} */ { file }) => file);
    const theirs = await served(app, (url) => gremlins(url, SECONDS_OF_COVERAGE, files));
    const { functions_run: ours, functions } = report.stats;
    wins += Number(ours > theirs);
    const [name, detail] = [path.basename(app), `${ours} and ${theirs} of ${functions}`];
    printRow(`Functions run, less gremlins.js: ${name}`, ours - theirs, { atLeast: 1 }, detail);
    printRow(`Megabytes in that scan: ${name}`, megabytes, { atMost: 500 }, "");
  }
  printRow("Apps on which it runs more", wins, { atLeast: Math.ceil((apps.length * 7) / 8) }, `of ${apps.length}`);
}

/** @param {string[]} apps */
export async function memory(apps) {
  for (const app of apps) {
    const { megabytes } = await scan(app, []);
    printRow(`Megabytes on a large app: ${path.basename(app)}`, megabytes, { atMost: 2000 }, "");
  }
}
