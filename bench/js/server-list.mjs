// The list of apps that run on a server, and the starting and stopping of one.

import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

/**
 * `args` are further arguments of `scan`. Commands and scans run in `folder`, which holds the list.
 * @typedef {{name: string, url: string, start: string, args: string[], folder: string}} ServerApp
 */

const SECONDS_TO_START = 300;
const SECONDS_TO_STOP = 10;

/** @type {(file: string) => ServerApp[]} */
export function readServerList(file) {
  const entries = JSON.parse(readFileSync(file, "utf8").replace(/^\uFEFF/, ""));
  if (!Array.isArray(entries) || entries.length === 0) throw new Error("it must be a list of apps");
  return entries.map((entry, index) => {
    const { name, url, start, args = [] } = entry ?? {};
    if (!Array.isArray(args) || ![name, url, start, ...args].every((text) => typeof text === "string")) {
      throw new Error(`app ${index + 1} needs the texts "name", "url" and "start", and "args" must be a list of texts`);
    }
    if (!URL.canParse(url) || !["127.0.0.1", "localhost"].includes(new URL(url).hostname)) {
      throw new Error(`the URL of ${name} must be on 127.0.0.1 or localhost`);
    }
    return { name, url, start, args, folder: path.dirname(path.resolve(file)) };
  });
}

/** The value of one of the app's scan options. @type {(app: ServerApp, name: string) => string | undefined} */
export function optionOf({ args }, name) {
  if (args.includes(name)) return args[args.indexOf(name) + 1];
  return args.find((argument) => argument.startsWith(`${name}=`))?.slice(name.length + 1);
}

/** @type {(url: string) => Promise<boolean>} */
async function answers(url) {
  try {
    const response = await fetch(url, { redirect: "manual", signal: AbortSignal.timeout(SECONDS_TO_START * 1000) });
    await response.arrayBuffer();
    return ![502, 503, 504].includes(response.status);
  } catch {
    return false;
  }
}

/** Says whether the group still had a process. @type {(group: number, signal: NodeJS.Signals | 0) => boolean} */
function signalGroup(group, signal) {
  try {
    return process.kill(-group, signal);
  } catch {
    return false;
  }
}

/** Runs the app's server in a process group of its own while it is used. @type {<T>(app: ServerApp, use: () => Promise<T>) => Promise<T>} */
export async function withServer({ url, start, folder }, use) {
  if (await answers(url)) throw new Error(`Something answers at ${url} already. Stop it.`);
  // Some servers end when their input does.
  const server = spawn("sh", ["-c", start], { cwd: folder, detached: true, stdio: "pipe" });
  const group = server.pid;
  if (!group) throw new Error(`\`${start}\` could not be run.`);
  let output = "";
  for (const stream of [server.stdout, server.stderr]) stream.on("data", (text) => (output = (output + text).slice(-2000)));
  const stop = () => signalGroup(group, "SIGTERM");
  process.on("exit", stop);
  try {
    for (const end = Date.now() + SECONDS_TO_START * 1000; !(await answers(url)); await sleep(250)) {
      if (server.exitCode || server.signalCode || Date.now() > end) throw new Error(`\`${start}\` did not serve ${url}:\n${output}`);
    }
    return await use();
  } finally {
    process.off("exit", stop);
    stop();
    for (const end = Date.now() + SECONDS_TO_STOP * 1000; signalGroup(group, 0) && Date.now() < end; ) await sleep(100);
    signalGroup(group, "SIGKILL");
  }
}
