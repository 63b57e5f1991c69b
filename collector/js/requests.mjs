// Tells the collector which code sends each request. The browser's own stack ends at the first `await` of a library.

/* global XMLHttpRequest, document */

import { timersFired } from "./clock.mjs";
import { latestEntry } from "./entries.mjs";
import { Nodes, String, apply, attempt, nativeGetter } from "./intrinsics.mjs";
import { queryAll } from "./selectors.mjs";
import { captureStack, pushPlaces, user } from "./signs.mjs";
import { encode, send } from "./wire.mjs";
import { wrap } from "./wrap.mjs";

const { URL } = globalThis;
const addressOfRequest = nativeGetter(Request.prototype, "url");
const addressOf = nativeGetter(URL.prototype, "href");

let count = 0;
let timersAtTheLast = -1;

export const requestsSent = () => count;

/** `Form` in `src/wire/signs.rs`. */
function kindOfForm() {
  if (!user.form) return "none";
  if (queryAll(user.form, "input[type=password]").length > 0) return "login";
  return queryAll(user.form, "input:not([type=hidden], [type=submit]), textarea, select").length > 0 ? "fields" : "button";
}

/** @param {unknown} resource */
function announce(resource) {
  count++;
  const given = attempt(() => addressOfRequest(resource)) ?? attempt(() => addressOf(resource)) ?? resource;
  if (typeof given !== "string") return;
  const entry = latestEntry();
  const isOfAnEffect = !!entry?.throughLibrary && timersFired() === timersAtTheLast;
  timersAtTheLast = timersFired();
  const tokens = ["request", String(addressOf(new URL(given, Nodes.baseURI(document)))), kindOfForm(), isOfAnEffect];
  pushPlaces(tokens, [captureStack()()], [entry]);
  send(encode(tokens));
}

export function trackRequests() {
  /** @type {(position: number) => import("./wrap.mjs").CallTrap} */
  const announcing = (position) => (native, self, parameters) => {
    attempt(() => announce(parameters[position]));
    return apply(native, self, parameters);
  };
  wrap(globalThis, "fetch", "value", announcing(0));
  wrap(XMLHttpRequest.prototype, "open", "value", announcing(1));
}
