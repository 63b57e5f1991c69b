// A `Math.random` that gives the same numbers in every run with the same seed.

import { imul } from "./intrinsics.mjs";
import { noteRandom } from "./random-words.mjs";
import { assumedRandom } from "./terms.mjs";
import { wrap } from "./wrap.mjs";

/** @param {number} seed A 32-bit number. */
export function seedRandom(seed) {
  let counter = seed | 0;
  // A Weyl sequence, mixed by the finaliser of MurmurHash3.
  const next = () => {
    counter = (counter + 0x9e3779b9) | 0;
    let bits = imul(counter ^ (counter >>> 16), 0x85ebca6b);
    bits = imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return (bits ^ (bits >>> 16)) >>> 0;
  };
  wrap(Math, "random", "value", () => noteRandom(assumedRandom() ?? (next() * 2 ** 21 + (next() >>> 11)) / 2 ** 53));
}
