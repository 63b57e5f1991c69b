// Finds the callbacks that entered text or a part of the address has reached, so that the analysis can vary it there.
//
// `analyzer/src/reopen/` looks for the same values in the snapshot.

/* global location */

import { SafeMap, SafeSet, Strings, attempt, exec, find, push } from "./intrinsics.mjs";
import { isAnyNear } from "./nearby.mjs";

/** For how many steps a text is looked for. A debounce or a form's button takes a few. */
const STEPS_OF_A_SEARCH = 6;
const LOOKS_PER_STEP = 48;
const LOOKS_PER_CALLBACK = 5;
/** A framework may keep a component's state to itself. The component that holds the text is among the first to render. */
const RENDERS_TAKEN_ON_TRUST = 2;
const SHORTEST_TEXT = 2;
/** Smaller whole numbers are everywhere. */
const LEAST_NUMBER = 11;
/** A part of a path that looks like an id or a slug. */
const VARIABLE_PART = /[\d%-]/;
/** At the top of a site, words with hyphens are the names of pages. */
const VARIABLE_FIRST_PART = /[\d%]/;

const { decodeURIComponent } = globalThis;

/** The step until which each value is looked for. @type {Map<unknown, number>} */
const sought = new SafeMap();
/** How often each callback has been looked at. @type {Map<number, number>} */
const looksByCallback = new SafeMap();
/** The callbacks that have been looked at since the last step or timer. @type {Set<number>} */
const lookedAt = new SafeSet();
let step = 0;
let looks = 0;
let trusted = 0;
let address = "";
/** The last step in which the user has entered text. */
let stepOfEntry = -Infinity;

/** @param {string} text */
function seek(text) {
  if (text.length < SHORTEST_TEXT) return;
  for (const form of [text, Strings.toLowerCase(text), Strings.toUpperCase(text)]) sought.set(form, step + STEPS_OF_A_SEARCH);
  if (+text >= LEAST_NUMBER || +text % 1 > 0) sought.set(+text, step + STEPS_OF_A_SEARCH);
}

/** The user is about to type or to choose `text`. @param {string} text */
export function noteEntered(text) {
  seek(text);
  if (text.length < SHORTEST_TEXT) return;
  stepOfEntry = step;
  // All but the last character is inserted at once, and the app hears of that first.
  if (text.length > 2 * SHORTEST_TEXT) sought.set(Strings.slice(text, 0, -1), step);
  trusted = RENDERS_TAKEN_ON_TRUST;
}

/** @type {(text: string, separator: string) => string[]} */
const split = (text, separator) => Strings.split(text, /** @type {any} */ (separator), undefined);

function followAddress() {
  if (address === location.href) return;
  address = location.href;
  // A router may keep its path and its query in the fragment.
  for (const part of [location.pathname + location.search, Strings.slice(location.hash, 1)]) {
    const [path, query = ""] = split(part, "?");
    /** @type {string[]} */
    const texts = [];
    const names = split(path, "/");
    for (let at = 0; at < names.length; at++) if (exec(at > 1 ? VARIABLE_PART : VARIABLE_FIRST_PART, names[at])) push(texts, names[at]);
    for (const pair of split(query, "&")) push(texts, split(pair, "=")[1] ?? "");
    for (const text of texts) seek(attempt(() => decodeURIComponent(text)) ?? "");
  }
}

/**
 * Whether such a value lies near a callback that is about to run, as far as there is time to look.
 * @param {CallbackEntry} entry
 * @param {number} key Of its function.
 * @param {boolean} isListener
 */
export function hasEnteredText(entry, key, isListener) {
  followAddress();
  if (sought.size === 0 || lookedAt.has(key)) return false;
  if (trusted > 0 && !isListener && entry.throughLibrary) return trusted-- > 0;
  const count = looksByCallback.get(key) ?? 0;
  if (looks >= LOOKS_PER_STEP || count >= LOOKS_PER_CALLBACK) return false;
  looks++;
  lookedAt.add(key);
  looksByCallback.set(key, count + 1);
  return isAnyNear(entry, (tokens) => find(tokens, isSought) !== undefined);
}

/** @param {unknown} value */
export const isSought = (value) => sought.has(value);

/**
 * Whether the calls within a callback are worth a look too. A render comes at once, and a form's button may come later.
 * @param {boolean} isHandler
 */
export const mayLookInside = (isHandler) => step <= stepOfEntry + (isHandler ? STEPS_OF_A_SEARCH : 1) && looks < LOOKS_PER_STEP;

/** What is looked for now. A callback that the address has reached may be reached by typed text too. */
export const kindOfSearch = () => (step <= stepOfEntry + STEPS_OF_A_SEARCH ? "entered" : "address");

/** A timer may pass the text on to a callback that has been looked at. */
export const lookAgain = () => lookedAt.clear();

export function endSearch() {
  step++;
  looks = trusted = 0;
  lookAgain();
  sought.forEach((last, value) => last < step && sought.delete(value));
}
