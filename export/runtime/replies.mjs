// Replies that differ from the server's own.

import { locate } from "./app.mjs";

/** @import { App } from "./app.mjs" */

/** @typedef {{path: string[], json?: string, removes?: boolean, rows?: number}} Edit */

/**
 * From now on, patches the replies to such requests. With a status it answers in place of the server.
 * @type {(app: App, pattern: string, variation: {method: string, operation?: string, status?: number, edits: Edit[]}) => Promise<void>}
 */
export async function assumeReply(app, pattern, { method, operation, status, edits }) {
  const addresses = [locate(app, pattern), pattern.startsWith("/") ? app.base.origin + pattern : pattern];
  await app.page.route("**/*", async (route) => {
    const [request, url] = [route.request(), route.request().url()];
    const isThere = addresses.some((it) => (it.endsWith("*") ? url.startsWith(it.slice(0, -1)) : url === it));
    const isMeant = !operation || request.postData()?.split(operation).slice(1).some((rest) => !/^\w/.test(rest));
    if (!isThere || !isMeant || request.method() !== method) return route.fallback();
    const [headers, contentType] = [{ "x-foreclick-assumed": "1" }, edits[0] ? "application/json" : "text/plain"];
    if (status) return route.fulfill({ status, headers, contentType, body: edits[0]?.json ?? "" });
    const response = await route.fetch().catch(() => undefined);
    if (!response) return route.abort();
    const root = [response.ok() ? await response.json().catch(() => undefined) : undefined];
    if (root[0] === undefined) return route.fulfill({ response });
    for (const edit of edits) patchJson(root, ["0", ...edit.path], edit);
    return route.fulfill({ response, body: JSON.stringify(root[0]) });
  });
}

/** In a path, `*` stands for each row of a list. @type {(holder: any, path: string[], edit: Edit) => void} */
function patchJson(holder, [first, ...rest], edit) {
  for (const key of Object.keys(Object(holder))) {
    if (key !== first && !(first === "*" && Array.isArray(holder))) continue;
    if (rest.length > 0) patchJson(holder[key], rest, edit);
    else if (edit.removes) delete holder[key];
    else if (edit.json !== undefined) holder[key] = JSON.parse(edit.json);
    else if (Array.isArray(holder[key])) holder[key].splice(edit.rows ?? 0);
  }
}

/** Answers for a site that someone else controls. Nothing is sent there. @type {(app: App, host: string, body: string) => Promise<void>} */
export async function answerAsAStranger(app, host, body) {
  const headers = { "access-control-allow-origin": "*" };
  await app.page.route((url) => url.hostname === host, (route) => route.fulfill({ contentType: "text/html", headers, body }));
}
