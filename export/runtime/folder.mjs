// Serves an app that was scanned as a folder.

import { test } from "@playwright/test";

/**
 * Serves a folder on loopback until the page closes, and returns its URL. The path starts at this file's folder.
 * @type {(page: import("@playwright/test").Page, folder: string) => Promise<string>}
 */
export async function serveFolder(page, folder) {
  const [fs, http, path] = await Promise.all([import("node:fs"), import("node:http"), import("node:path")]);
  const root = path.resolve(path.dirname(test.info().file), folder);
  if (!fs.existsSync(root)) throw new Error(`There is no folder ${root}. Set baseURL or FORECLICK_BASE_URL.`);
  /** @type {Record<string, string>} */
  const types = {
    ".css": "text/css",
    ".htm": "text/html",
    ".html": "text/html",
    ".js": "text/javascript",
    ".json": "application/json",
    ".mjs": "text/javascript",
    ".svg": "image/svg+xml",
    ".wasm": "application/wasm",
  };
  const server = http.createServer((request, response) => {
    try {
      const name = decodeURIComponent((request.url ?? "/").split("?")[0]).replace(/\/$/, "/index.html");
      const body = fs.readFileSync(path.join(root, path.normalize(`/${name}`)));
      response.writeHead(200, { "content-type": types[path.extname(name)] ?? "text/plain" }).end(body);
    } catch {
      response.writeHead(404).end();
    }
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", () => resolve(undefined)));
  page.on("close", () => server.close());
  return `http://127.0.0.1:${/** @type {import("node:net").AddressInfo} */ (server.address()).port}/`;
}
