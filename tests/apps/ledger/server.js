import { randomUUID } from "node:crypto";
import { json } from "node:stream/consumers";

const sessions = new Set();
const ledger = {
  people: [
    { handle: "ana", name: "Ana" },
    { handle: "ben", name: "Ben" },
  ],
  expenses: [
    { id: 1, what: "Firewood", cents: 1800, payer: "ana" },
    { id: 2, what: "Ferry", cents: 4200, payer: "ben" },
  ],
};

export async function api(request, response) {
  const reply = (status, body, headers) =>
    response.writeHead(status, { "content-type": "application/json", ...headers }).end(JSON.stringify(body));
  const session = /session=([\w-]+)/.exec(request.headers.cookie ?? "")?.[1];
  if (request.url === "/login") {
    const { user, password } = await json(request);
    if (user !== "ana" || password !== "juniper-canoe-71") return reply(403, {});
    const fresh = randomUUID();
    sessions.add(fresh);
    return reply(200, {}, { "set-cookie": `session=${fresh}; HttpOnly; Path=/` });
  }
  if (!sessions.has(session)) return reply(401, {});
  if (request.url === "/logout") return reply(200, { ended: sessions.delete(session) });
  return reply(200, ledger);
}
