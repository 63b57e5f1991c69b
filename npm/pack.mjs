// Packs `foreclick`, and the package with the binary for this platform, as tarballs.
//
//     node npm/pack.mjs BINARY FOLDER

import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";

/** @type {(message: string) => never} */
function fail(message) {
  console.error(`error: ${message}`);
  process.exit(2);
}

const [binary, folder] = process.argv.slice(2).map((it) => path.resolve(it));
if (!folder) fail("give the binary, and a folder for the tarballs");
if (!fs.existsSync(binary)) fail(`there is no ${binary}`);

const source = fileURLToPath(new URL("foreclick", import.meta.url));
const { version, optionalDependencies } = JSON.parse(fs.readFileSync(path.join(source, "package.json"), "utf8"));
const { platform, arch } = process;
const name = `@foreclick/${platform}-${arch}`;
if (optionalDependencies[name] !== version) fail(`npm/foreclick/package.json does not ask for ${name} ${version}`);
const built = execFileSync(binary, ["--version"], { encoding: "utf8" }).trim();
if (built !== `foreclick ${version}`) fail(`the binary is ${built}, and npm/foreclick/package.json is ${version}`);

const staging = fs.mkdtempSync(path.join(tmpdir(), "foreclick-package-"));
try {
  const description = `The binary of foreclick for ${platform} on ${arch}`;
  const libc = platform === "linux" ? ["glibc"] : undefined;
  const manifest = { name, version, description, os: [platform], cpu: [arch], libc, preferUnplugged: true };
  fs.writeFileSync(path.join(staging, "package.json"), `${JSON.stringify(manifest, null, 2)}\n`);
  fs.cpSync(binary, path.join(staging, "bin/foreclick"), { dereference: true });
  fs.mkdirSync(folder, { recursive: true });
  execFileSync("npm", ["pack", "--loglevel=warn", "--pack-destination", folder, source, staging], { stdio: "inherit" });
} finally {
  fs.rmSync(staging, { recursive: true });
}
