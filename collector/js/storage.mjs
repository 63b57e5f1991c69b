// Web storage, which also carries the page's time from one document to the next.

import { Storages, attempt, push } from "./intrinsics.mjs";
import { END } from "./wire.mjs";

/** Local, then session. A sandboxed document has neither. */
export const storages = [attempt(() => localStorage), attempt(() => sessionStorage)];

/** It is in session storage only between two documents, while no script of the app runs. */
const CLOCK_KEY = "__foreclickClock";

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

/** @param {number} time */
export function handOverTime(time) {
  const session = storages[1];
  if (session) attempt(() => Storages.setItem(session, CLOCK_KEY, `${time}`));
}

/** The time at which the previous document ended, if there was one. */
export function takeOverTime() {
  const session = storages[1];
  const time = session?.getItem(CLOCK_KEY);
  session?.removeItem(CLOCK_KEY);
  return time ? Number(time) : undefined;
}

export function clearStorages() {
  for (const storage of storages) if (storage) Storages.clear(storage);
}
