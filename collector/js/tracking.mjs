// What the snapshots of one document remember of each object.

import { builtins } from "./builtins.mjs";
import { SafeWeakMap } from "./intrinsics.mjs";
import { readerOf } from "./records.mjs";
import { END } from "./wire.mjs";

/**
 * @typedef {object} Tracked
 * @property {object} object
 * @property {string} token
 * @property {import("./records.mjs").Reader | undefined} read Undefined if the object has no record.
 * @property {unknown[]} sent Its tokens in the last snapshot that held it.
 * @property {Tracked[]} met The objects among those that have a record.
 * @property {number} walk The last walk that reached it.
 */

/** @type {never[]} */
export const NONE = [];

/** @type {WeakMap<object, Tracked>} */
const tracked = new SafeWeakMap();

/** @type {(object: object) => Tracked} */
export function track(object) {
  let known = tracked.get(object);
  if (!known) {
    const builtin = builtins.get(object);
    const read = builtin ? undefined : readerOf(object);
    known = { object, token: builtin ? `b${builtin.id}` : read ? "" : "x", read, sent: NONE, met: NONE, walk: 0 };
    tracked.set(object, known);
  }
  return known;
}

export const unreadRecord = () => ["object", null, true, END, END, true];

/** @type {(known: Tracked) => unknown[]} */
export function readRecord({ read, object }) {
  try {
    return read?.(object) ?? unreadRecord();
  } catch {
    return unreadRecord();
  }
}
