// IndexedDB, for which the page's time stands still, and which a clean start fills from a Playwright storage state.

/* global IDBDatabase, IDBFactory, indexedDB */

import { holdClock } from "./clock.mjs";
import { apply, uncurry } from "./intrinsics.mjs";
import { wrap } from "./wrap.mjs";

/**
 * @typedef {{name: string, keyPath?: string, keyPathArray?: string[]}} Keyed
 * @typedef {Keyed & {autoIncrement: boolean, indexes: (Keyed & IDBIndexParameters)[], records: Record<string, any>[]}} ObjectStore
 * @typedef {{name: string, version: number, stores: ObjectStore[]}} Database
 */

/** In real milliseconds. */
const LONGEST_WAIT_MS = 1000;
/** @type {Record<string, unknown>} */
const CONSTANTS = { null: null, NaN, Infinity, "-Infinity": -Infinity, "-0": -0 };
/** @type {Record<string, new (buffer: ArrayBuffer) => object>} */
const TYPED_ARRAYS = {
  i8: Int8Array, ui8: Uint8Array, ui8c: Uint8ClampedArray, i16: Int16Array, ui16: Uint16Array, i32: Int32Array,
  ui32: Uint32Array, f32: Float32Array, f64: Float64Array, bi64: BigInt64Array, bui64: BigUint64Array,
};

const addListener = uncurry(EventTarget.prototype.addEventListener);
let hasWritten = false;

export const hasWrittenToADatabase = () => hasWritten;

/** @type {(endings: string[]) => import("./wrap.mjs").CallTrap} */
const waitFor = (endings) => (native, self, parameters) => {
  const work = apply(native, self, parameters);
  const release = holdClock(LONGEST_WAIT_MS);
  for (const type of endings) addListener(work, type, release);
  hasWritten ||= parameters[1] === "readwrite";
  return work;
};

export function trackDatabases() {
  wrap(IDBFactory.prototype, "open", "value", waitFor(["success", "error", "blocked"]));
  wrap(IDBDatabase.prototype, "transaction", "value", waitFor(["complete", "abort"]));
}

/**
 * Playwright writes a list or an object either as an array that begins with a letter, or as `{a}` or `{o}` with an `id`.
 * @type {(coded: any, earlier: Map<number, unknown>) => unknown}
 */
function decode(coded, earlier) {
  if (typeof coded !== "object" || coded === null) return coded;
  const bytes = (/** @type {string} */ text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)).buffer;
  if ("ref" in coded) return earlier.get(coded.ref);
  if ("v" in coded) return CONSTANTS[coded.v];
  if ("d" in coded) return new Date(coded.d);
  if ("bi" in coded) return BigInt(coded.bi);
  if ("r" in coded) return new RegExp(coded.r.p, coded.r.f);
  if ("e" in coded) return Object.assign(new Error(coded.e.m), { name: coded.e.n });
  if ("ab" in coded) return bytes(coded.ab.b);
  if ("ta" in coded) return new TYPED_ARRAYS[coded.ta.k](bytes(coded.ta.b));
  const pairs = coded.o?.flatMap((/** @type {{k: string, v: unknown}} */ { k, v }) => [k, v]);
  const [letter, ...parts] = Array.isArray(coded) ? coded : pairs ? ["o", ...pairs] : ["a", ...(coded.a ?? [])];
  /** @type {any} */
  const whole = letter === "a" ? [] : letter === "m" ? new Map() : letter === "s" ? new Set() : {};
  earlier.set(coded.id ?? earlier.size + 1, whole);
  for (let at = 0; at < parts.length; at++) {
    const part = decode(parts[at], earlier);
    if (letter === "a") whole.push(part);
    else if (letter === "s") whole.add(part);
    else if (letter === "m") whole.set(part, decode(parts[++at], earlier));
    else Object.defineProperty(whole, `${part}`, { value: decode(parts[++at], earlier), enumerable: true });
  }
  return whole;
}

/** The app's own requests to open them wait behind these. @param {Database[]} databases */
export function fillDatabases(databases) {
  for (const { name, version, stores } of databases) {
    const opening = indexedDB.open(name, version);
    addListener(opening, "success", () => opening.result.close());
    addListener(opening, "upgradeneeded", () => {
      for (const { name, keyPath, keyPathArray, autoIncrement, indexes, records } of stores) {
        const store = opening.result.createObjectStore(name, { keyPath: keyPathArray ?? keyPath, autoIncrement });
        for (const index of indexes) store.createIndex(index.name, index.keyPathArray ?? index.keyPath ?? "", index);
        for (const record of records) {
          const read = (/** @type {string} */ part) => (part in record ? record[part] : decode(record[`${part}Encoded`], new Map()));
          store.put(read("value"), store.keyPath === null ? read("key") : undefined);
        }
      }
    });
  }
}
