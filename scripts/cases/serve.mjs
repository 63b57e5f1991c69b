// Serves one version of a case on loopback, with the libraries at /lib/.

import { once } from "node:events";
import { readFileSync, statSync } from "node:fs";
import { createServer } from "node:http";
import path from "node:path";

import { CASES } from "./catalogue.mjs";

export const LIBRARIES = path.join(CASES, "node_modules");

/** @type {Record<string, string>} */
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".json": "application/json", ".css": "text/css" };

/** @type {(folders: string[], address: string) => string | undefined} */
function fileAt(folders, address) {
  // Normalising an absolute path drops each `..` that would leave the root.
  const name = path.posix.normalize(address.split("?")[0]).replace(/\/$/, "/index.html");
  const files = name.startsWith("/lib/")
    ? [path.join(LIBRARIES, name.slice("/lib/".length))]
    : folders.map((folder) => path.join(folder, name));
  return files.find((file) => {
    try {
      return statSync(file).isFile();
    } catch {
      return false;
    }
  });
}

/** @type {<T>(folders: string[], use: (url: string) => Promise<T>) => Promise<T>} */
export async function served(folders, use) {
  const server = createServer((request, response) => {
    const file = request.url?.startsWith("/") && fileAt(folders, request.url);
    if (!file) return void response.writeHead(404).end();
    response.writeHead(200, { "content-type": TYPES[path.extname(file)] ?? "text/plain" }).end(readFileSync(file));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  try {
    const { port } = /** @type {import("node:net").AddressInfo} */ (server.address());
    return await use(`http://127.0.0.1:${port}/`);
  } finally {
    server.closeAllConnections();
    server.close();
  }
}
