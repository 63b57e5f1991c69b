// Notes the replies whose bodies the page reads. The browser never says that any other has arrived.

import { SafeSet, apply, attempt, nativeGetter } from "./intrinsics.mjs";
import { wrap } from "./wrap.mjs";

const addressOf = nativeGetter(Response.prototype, "url");

/** @type {Set<string>} */
const addresses = new SafeSet();

/** @type {import("./wrap.mjs").CallTrap} */
function noteReading(native, reply, parameters) {
  addresses.add(attempt(() => addressOf(reply)) ?? "");
  return apply(native, reply, parameters);
}

export function trackBodies() {
  for (const method of ["arrayBuffer", "blob", "bytes", "clone", "formData", "json", "text"]) {
    wrap(Response.prototype, method, "value", noteReading);
  }
  wrap(Response.prototype, "body", "get", noteReading);
}

/** Whether this document has read the body of a reply from `address`. @param {string} address */
export const readsBodyOf = (address) => addresses.has(address);
