// What holds for the action that is under way: its assumptions, and whether it must be recorded.

/* global Document, window */

import { setDate } from "./clock.mjs";
import { Storages, apply, join, nativeSetter, push } from "./intrinsics.mjs";
import { storages } from "./storage.mjs";
import { wrap } from "./wrap.mjs";

/**
 * `Terms` in `src/tab/assumptions.rs`.
 * @typedef {object} Terms
 * @property {number[] | null} random What `Math.random` returns next; null leaves that as it is.
 * @property {number | null} date
 * @property {string[]} lacks Keys of local storage.
 * @property {string | null} [windowName]
 * @property {string | null} [referrer]
 * @property {Surroundings} surroundings
 * @property {boolean} insists
 */

/**
 * The lasting assumptions that the page sees to.
 * @typedef {{heldChannels: string[], isStorageFull: boolean, locale: string | null}} Surroundings
 */

const { stringify } = JSON;
export const setWindowName = nativeSetter(globalThis, "name");

/** @type {string | undefined} */
let assumedReferrer;

export function controlReferrer() {
  wrap(Document.prototype, "referrer", "get", (native, self) => assumedReferrer ?? apply(native, self, []));
}

let current = {
  random: /** @type {number[]} */ ([]),
  drawn: 0,
  lacks: /** @type {string[]} */ ([]),
  surroundings: /** @type {Surroundings} */ ({ heldChannels: [], isStorageFull: false, locale: null }),
  insists: false,
};
let previous = current;

/** @param {Terms} terms */
export function imposeTerms({ random, date, lacks, windowName, referrer, surroundings, insists }) {
  previous = current;
  current = { random: random ?? previous.random, drawn: random ? 0 : previous.drawn, lacks, surroundings, insists };
  if (date !== null) setDate(date);
  if (typeof windowName === "string" && window === window.top) setWindowName(window, windowName);
  assumedReferrer = referrer ?? assumedReferrer;
  const local = storages[0];
  if (local) for (const key of lacks) Storages.removeItem(local, key);
  return true;
}

/** Goes back to the terms of the last action, since this one could not be performed. */
export function retractTerms() {
  current = previous;
  return true;
}

export const assumedRandom = () =>
  current.drawn < current.random.length ? current.random[current.drawn++] : undefined;

export const surroundings = () => current.surroundings;

export const isInsisting = () => current.insists;

export function stopInsisting() {
  current.insists = false;
}

/**
 * The terms for the next document, as JSON. Only primitives are stringified, which no `toJSON` of the app sees.
 * @param {number} date
 */
export function remainingTerms(date) {
  /** @type {(values: unknown[], from: number) => string} */
  const list = (values, from) => {
    /** @type {string[]} */
    const texts = [];
    for (let at = from; at < values.length; at++) push(texts, stringify(values[at]));
    return `[${join(texts, ",")}]`;
  };
  const { random, drawn, lacks, insists } = current;
  const { heldChannels, isStorageFull, locale } = current.surroundings;
  const lasting = `{"heldChannels":${list(heldChannels, 0)},"isStorageFull":${isStorageFull},"locale":${stringify(locale)}}`;
  return `{"random":${list(random, drawn)},"date":${date},"lacks":${list(lacks, 0)},"surroundings":${lasting},"insists":${insists}}`;
}
