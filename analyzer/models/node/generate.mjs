// Writes names.js from the Node.js that runs this, and newer-names.js from the later ones that it is given:
// `node analyzer/models/node/generate.mjs path/to/node22 path/to/node24`.

import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";

const require = createRequire(import.meta.url);
const [fs, http, net, stream, readline] = ["fs", "http", "net", "stream", "readline"].map(require);
const ownPath = fileURLToPath(import.meta.url);
const WIDTH = 116;

const MODULES = "events fs fs/promises http https net os path readline readline/promises stream stream/promises";
const MORE_MODULES = "timers timers/promises tls url util zlib module";
const CONSTRUCTORS = "Object Function Array String Number Symbol Error Promise Map Set RegExp Date";

const timeout = setTimeout(() => {});
const handle = await fs.promises.open(ownPath);
const request = new http.ClientRequest({ createConnection: () => new stream.PassThrough() });
const incoming = new http.IncomingMessage(new net.Socket());

/** The objects whose names count, by the key that the models ask for. @type {Record<string, any>} */
const subjects = {
  ...Object.fromEntries(`${MODULES} ${MORE_MODULES}`.split(" ").map((name) => [name, require(name)])),
  ...Object.fromEntries(
    CONSTRUCTORS.split(" ").flatMap((name) => [
      [name, Reflect.get(globalThis, name)],
      [`${name}.prototype`, Reflect.get(globalThis, name).prototype],
    ]),
  ),
  globalThis,
  process,
  console,
  EventEmitter: new (require("events"))(),
  Readable: new stream.Readable(),
  Writable: new stream.Writable(),
  Duplex: new stream.Duplex(),
  "fs.ReadStream": fs.createReadStream(ownPath).destroy(),
  "fs.WriteStream": new fs.WriteStream("", { fd: 1, autoClose: false }),
  FileHandle: handle,
  Socket: new net.Socket(),
  "net.Server": new net.Server(),
  "http.Server": new http.Server(),
  IncomingMessage: incoming,
  ServerResponse: new http.ServerResponse(incoming),
  ClientRequest: request,
  Interface: readline.createInterface({ input: new stream.PassThrough() }),
  Timeout: timeout,
};

/** The names that an object has beyond those of every object: of its functions, and of the rest. */
function namesOf(subject) {
  const [functions, values] = [new Set(), new Set()];
  let holder = subject;
  do {
    for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(holder))) {
      if (!/^[A-Za-z_]\w*$/.test(name) || functions.has(name) || values.has(name)) continue;
      (typeof value === "function" ? functions : values).add(name);
    }
    holder = Object.getPrototypeOf(holder);
  } while (holder !== null && holder !== Object.prototype && holder !== Function.prototype);
  return [functions, values].map((names) => [...names].sort());
}

/** @param {string[]} names */
function literal(names) {
  return `    \`${names.join(" ").replace(new RegExp(`(.{1,${WIDTH - 8}})( |$)`, "g"), "$1\n    ").trim()}\`,\n`;
}

/** @typedef {Record<string, string[][]>} Names */

/** @param {Names} names */
const table = (names) => Object.entries(names).map(([key, it]) => `  "${key}": [\n${it.map(literal).join("")}  ],\n`).join("");

/** Takes the names out of `names` that `known` has, and adds the others to it. @type {(names: Names, known: Names) => Names} */
function additions(names, known) {
  /** @type {Names} */
  const added = {};
  for (const [key, lists] of Object.entries(names)) {
    const fresh = lists.map((list) => list.filter((name) => !known[key].flat().includes(name)));
    known[key].push(...fresh);
    if (fresh.flat().length > 0) added[key] = fresh;
  }
  return added;
}

/** @type {(file: string, comment: string, declaration: string) => void} */
function write(file, comment, declaration) {
  writeFileSync(new URL(file, import.meta.url), `// ${comment} generate.mjs writes this file.\n\n${declaration}`);
}

/** @type {Names} */
const own = Object.fromEntries(Object.entries(subjects).map(([key, it]) => [key, namesOf(it)]));
const later = process.argv.slice(2);
if (later[0] === "--print") {
  console.log(JSON.stringify([parseInt(process.versions.node), own]));
} else {
  const declaration = `/** @type {Record<string, string[]>} */\nconst nodeNames = {\n${table(own)}};\n`;
  write("names.js", `The names of functions and other properties in Node.js ${process.versions.node}.`, declaration);
  const versions = later.map((node) => {
    const [version, names] = JSON.parse(execFileSync(node, [ownPath, "--print"], { encoding: "utf8" }));
    return `newerNodeNames[${version}] = {\n${table(additions(names, own))}};\n`;
  });
  const head = "/** @type {Record<string, Record<string, string[]>>} */\nconst newerNodeNames = {};\n";
  if (later.length > 0) write("newer-names.js", "The names that later versions of Node.js add.", [head, ...versions].join("\n"));
}
clearTimeout(timeout);
await handle.close();
