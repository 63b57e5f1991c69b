// The web cases of tests/cases, and the versions of each that are scanned.

import { existsSync, readFileSync, readdirSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

export const CASES = fileURLToPath(new URL("../../tests/cases", import.meta.url));

/** @typedef {{rule: string, file: string, line: number}} Bug */

/**
 * One app to scan. A file is served from the first of its `folders` that has it. A correct app has no `bug`.
 * @typedef {{name: string, version: "bug" | "fixed" | "app", folders: string[], bug?: Bug}} Version
 */

/** @type {(name: string) => Version[]} */
function versionsOf(name) {
  const file = path.join(CASES, name, "case.json");
  if (!existsSync(file)) return [];
  const label = JSON.parse(readFileSync(file, "utf8"));
  // A case with an entry is a Node.js program, and the tests of `check` run all of those.
  if (label.entry) return [];
  const [bug, fixed, app] = ["bug", "fixed", "app"].map((folder) => path.join(CASES, name, folder));
  if (!label.rule) return [{ name, version: "app", folders: [app] }];
  return [
    { name, version: "bug", folders: [bug], bug: label },
    { name, version: "fixed", folders: [fixed, bug] },
  ];
}

/** @type {(folder: string) => string[]} */
function foldersIn(folder) {
  const entries = readdirSync(folder, { withFileTypes: true });
  return entries.filter((entry) => entry.isDirectory()).map((entry) => entry.name).sort();
}

/** @type {() => Version[]} */
export function allVersions() {
  const names = foldersIn(CASES).flatMap((group) => foldersIn(path.join(CASES, group)).map((name) => `${group}/${name}`));
  return names.flatMap(versionsOf);
}

/**
 * A choice is any run of the parts of `GROUP/NAME/VERSION`, such as `flows`, `door-code/fixed` or `bug`.
 * @type {(version: Version, choice: string) => boolean}
 */
export const isChosen = ({ name, version }, choice) => `/${name}/${version}/`.includes(`/${choice}/`);
