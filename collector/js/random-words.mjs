// Knows the words that a page can have made of its random numbers, as in `Math.random().toString(36).slice(2)`.

import { SafeMap, Strings, exec, uncurry } from "./intrinsics.mjs";

/** How many of the latest numbers are kept. */
const MOST_NUMBERS = 512;
const LONG_WORD = /[\da-z]{6,}(?=[^\da-z]*$)/;
const inBase = uncurry(Number.prototype.toString);

const numbers = new Float64Array(MOST_NUMBERS);
let count = 0;
/** The digits of the numbers, as they were after `spelt` of them. */
let digits = "";
let spelt = 0;
/** A word is judged once, so that it keeps its standing when its number is gone. @type {Map<string, boolean>} */
const judged = new SafeMap();

/** @param {number} number */
export function noteRandom(number) {
  numbers[count++ % MOST_NUMBERS] = number;
  return number;
}

/** Whether the last word of a name is made of the digits of a random number. @param {string} name */
export function endsInRandomWord(name) {
  const word = count > 0 ? exec(LONG_WORD, name)?.[0] : undefined;
  if (!word) return false;
  if (judged.has(word)) return !!judged.get(word);
  if (spelt !== count) {
    digits = "";
    for (let at = 0; at < count && at < MOST_NUMBERS; at++) digits += inBase(numbers[at], 36) + inBase(numbers[at], 16);
    spelt = count;
  }
  judged.set(word, Strings.includes(digits, Strings.slice(word, -6)));
  return !!judged.get(word);
}
