// Web storage, which also carries the page's time and an action's terms from one document to the next.

import { Storages, attempt, push } from "./intrinsics.mjs";
import { END } from "./wire.mjs";

/** Local, then session. A sandboxed document has neither. */
export const storages = [attempt(() => localStorage), attempt(() => sessionStorage)];

/** It is in session storage only between two documents, while no script of the app runs. */
const HANDOVER_KEY = "__foreclickTerms";

/**
 * Pairs of a key and its value.
 * @type {(tokens: unknown[], storage: Storage | undefined) => void}
 */
export function pushStorage(tokens, storage) {
  for (let at = 0; storage && at < Storages.length(storage); at++) {
    const key = Storages.key(storage, at) ?? "";
    push(tokens, key, Storages.getItem(storage, key));
  }
  push(tokens, END);
}

/** @param {string} text */
export function handOver(text) {
  const session = storages[1];
  if (session) attempt(() => Storages.setItem(session, HANDOVER_KEY, text));
}

/** What the previous document handed over, if there was one. */
export function takeOver() {
  const session = storages[1];
  const text = session?.getItem(HANDOVER_KEY);
  session?.removeItem(HANDOVER_KEY);
  return text;
}

export function clearStorages() {
  for (const storage of storages) if (storage) Storages.clear(storage);
}

/**
 * `Store` in `src/login/state.rs`: what a login has left in the storage of one origin.
 * @typedef {{origin: string, localStorage: Item[], sessionStorage: Item[], indexedDB?: import("./databases.mjs").Database[]}} Store
 * @typedef {{name: string, value: string}} Item
 */

/** @param {Store} store */
export function fillStorages({ localStorage, sessionStorage }) {
  [localStorage, sessionStorage].forEach((items, at) => {
    for (const { name, value } of items) attempt(() => storages[at]?.setItem(name, value));
  });
}

/** @type {(origin: string) => Store} */
export function readStorages(origin) {
  /** @type {(storage: Storage | undefined) => Item[]} */
  const read = (storage) => {
    /** @type {Item[]} */
    const items = [];
    for (let at = 0; storage && at < Storages.length(storage); at++) {
      const name = Storages.key(storage, at) ?? "";
      push(items, { name, value: Storages.getItem(storage, name) ?? "" });
    }
    return items;
  };
  return { origin, localStorage: read(storages[0]), sessionStorage: read(storages[1]) };
}
