#!/usr/bin/env node
// Runs the binary of this platform's package.

import { spawn } from "node:child_process";
import { createRequire } from "node:module";
import { constants } from "node:os";

const require = createRequire(import.meta.url);
const name = `@foreclick/${process.platform}-${process.arch}`;

/** 1 would mean findings. @type {(message: string) => never} */
function fail(message) {
  console.error(`error: ${message}`);
  process.exit(2);
}

function findBinary() {
  const { version, optionalDependencies } = require("../package.json");
  if (!(name in optionalDependencies)) {
    fail(`foreclick has no binary for ${process.platform} on ${process.arch}; on Windows use WSL, and elsewhere build it with Cargo`);
  }
  try {
    const installed = require(`${name}/package.json`).version;
    if (installed !== version) fail(`${name} is ${installed}, and foreclick is ${version}; install both again`);
    return require.resolve(`${name}/bin/foreclick`);
  } catch {
    return fail(`${name} is not installed; install foreclick again without --omit=optional, on macOS or on Linux with glibc`);
  }
}

const [binary, args] = [findBinary(), process.argv.slice(2)];
// From Node.js 22.15 on the binary takes this process's place, and gets each signal exactly once.
/** @type {{execve?: (file: string, args: string[], env: object) => never}} */ (process).execve?.(binary, [binary, ...args], process.env);

const child = spawn(binary, args, { stdio: "inherit" });
child.on("error", (error) => fail(`cannot run ${binary}: ${error.message}`));
child.on("exit", (status, signal) => process.exit(signal ? 128 + constants.signals[signal] : status));
for (const signal of /** @type {const} */ (["SIGINT", "SIGTERM", "SIGHUP"])) {
  // A terminal sends its Ctrl-C to the child too, and a second one would end the scan without its report.
  process.on(signal, () => (signal === "SIGINT" && process.stdin.isTTY) || child.kill(signal));
}
