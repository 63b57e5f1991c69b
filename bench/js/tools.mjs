// Runs foreclick and its timed stages, serves apps, and starts the browser of the peers.

import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

import { chromium } from "@playwright/test";
import { preview } from "vite";

export const run = promisify(execFile);
export const VIEWPORT = { width: 1024, height: 600 };

/** @type {(name: string) => string} */
export const inBench = (name) => fileURLToPath(new URL(`../${name}`, import.meta.url));
const RELEASE = path.join(process.env.CARGO_TARGET_DIR ?? inBench("../target"), "release/foreclick");
const FORECLICK = path.resolve(process.env.BIN || RELEASE);

export const scratch = mkdtempSync(path.join(tmpdir(), "foreclick-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));
// A signal would otherwise skip the listeners that stop the servers and remove the files.
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => process.exit(2));

/** @type {(numbers: number[]) => number} */
export const median = (numbers) => [...numbers].sort((one, other) => one - other)[numbers.length >> 1];

/**
 * What `foreclick measure` prints.
 * @type {(parameters: (string | number)[], variables?: Record<string, string>) => Promise<any>}
 */
export async function stage(parameters, variables = {}) {
  const options = { env: { ...process.env, ...variables }, maxBuffer: 1 << 28 };
  return JSON.parse((await run(FORECLICK, ["measure", ...parameters.map(String)], options)).stdout);
}

/**
 * Scans a folder or a URL. The memory is that of foreclick's own process, without the browser: the most that was seen,
 * and each sample with its second.
 * @type {(target: string, options: string[], surroundings?: {cwd: string, env: NodeJS.ProcessEnv}) =>
 *   Promise<{report: any, seconds: number, megabytes: number, samples: {at: number, megabytes: number}[]}>}
 */
export async function scan(target, options, surroundings) {
  const own = mkdtempSync(path.join(scratch, "scan-"));
  const [json, db] = [path.join(own, "report.json"), path.join(own, "scans.db")];
  const size = `${VIEWPORT.width}x${VIEWPORT.height}`;
  const fixed = ["--offline", "--no-config", "--viewport", size, "--json", json, "--db", db];
  const started = performance.now();
  const child = spawn(FORECLICK, ["scan", target, ...fixed, ...options], {
    ...surroundings,
    stdio: ["ignore", "ignore", "inherit"],
  });
  const ended = once(child, "exit").then(() => performance.now());
  const samples = [];
  while (child.exitCode === null && child.signalCode === null) {
    const { stdout } = await run("ps", ["-o", "rss=", "-p", `${child.pid}`]).catch(() => ({ stdout: "0" }));
    if (Number(stdout) > 0) samples.push({ at: (performance.now() - started) / 1000, megabytes: Number(stdout) / 1024 });
    await sleep(250);
  }
  if (!existsSync(json)) throw new Error(`The scan of ${target} ended without a report.`);
  const report = JSON.parse(readFileSync(json, "utf8"));
  const megabytes = Math.max(0, ...samples.map((sample) => sample.megabytes));
  return { report, seconds: ((await ended) - started) / 1000, megabytes, samples };
}

/** @type {<T>(folder: string, use: (url: string) => Promise<T>) => Promise<T>} */
export async function served(folder, use) {
  const server = await preview({
    configFile: false,
    appType: "mpa",
    logLevel: "silent",
    build: { outDir: path.resolve(folder) },
    preview: { host: "127.0.0.1", port: 0 },
  });
  try {
    return await use(server.resolvedUrls?.local[0] ?? "");
  } finally {
    await server.close();
  }
}

/**
 * Lends a Chromium that reaches loopback only, with the address of its debugging port.
 * @type {<T>(use: (context: import("@playwright/test").BrowserContext, address: string) => Promise<T>) => Promise<T>}
 */
export async function withBrowser(use) {
  const profile = mkdtempSync(path.join(scratch, "profile-"));
  const found = await run("sh", ["-c", "command -v chromium || command -v chromium-browser || command -v google-chrome"]);
  const context = await chromium.launchPersistentContext(profile, {
    executablePath: found.stdout.trim(),
    viewport: VIEWPORT,
    args: [
      "--remote-debugging-port=0",
      "--disable-background-networking",
      "--disable-gpu",
      "--no-proxy-server",
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
    ],
  });
  try {
    const [port] = readFileSync(path.join(profile, "DevToolsActivePort"), "utf8").split("\n");
    return await use(context, `http://127.0.0.1:${port}`);
  } finally {
    await context.close();
  }
}
