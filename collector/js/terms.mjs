// What holds for the action that is under way: its assumptions, and whether it must be recorded.

import { setDate } from "./clock.mjs";
import { Storages, join, push } from "./intrinsics.mjs";
import { storages } from "./storage.mjs";

/**
 * `Terms` in `src/tab/assumptions.rs`.
 * @typedef {object} Terms
 * @property {number[] | null} random What `Math.random` returns next; null leaves that as it is.
 * @property {number | null} date
 * @property {string[]} lacks Keys of local storage.
 * @property {boolean} insists
 */

const { stringify } = JSON;

let current = {
  random: /** @type {number[]} */ ([]),
  drawn: 0,
  lacks: /** @type {string[]} */ ([]),
  insists: false,
};
let previous = current;

/** @param {Terms} terms */
export function imposeTerms({ random, date, lacks, insists }) {
  previous = current;
  current = { random: random ?? previous.random, drawn: random ? 0 : previous.drawn, lacks, insists };
  if (date !== null) setDate(date);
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
  return `{"random":${list(random, drawn)},"date":${date},"lacks":${list(lacks, 0)},"insists":${insists}}`;
}
