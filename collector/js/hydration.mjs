// In a replay, notes where the first render reads something that the server does not have or has otherwise.

import { latestEntry } from "./entries.mjs";
import { apply, construct, hooks, push } from "./intrinsics.mjs";
import { captureStack } from "./signs.mjs";
import { wrap, wrapConstructor } from "./wrap.mjs";

const MOST_READS = 50;

/** @type {(() => string)[]} */
const reads = [];

function noteRead() {
  if (hooks.isInApp() && latestEntry()?.throughLibrary && reads.length < MOST_READS) push(reads, captureStack());
}

export function traceFirstRender() {
  /** @type {[object, "get" | "value", string[]][]} */
  const sources = [
    [Math, "value", ["random"]],
    [Date, "value", ["now"]],
    [Date.prototype, "value", ["toLocaleString", "toLocaleDateString", "toLocaleTimeString", "getHours"]],
    [Number.prototype, "value", ["toLocaleString"]],
    [Storage.prototype, "value", ["getItem"]],
    [Navigator.prototype, "get", ["language", "userAgent", "onLine"]],
    [globalThis, "value", ["matchMedia"]],
    [globalThis, "get", ["innerWidth", "innerHeight"]],
  ];
  for (const [holder, part, names] of sources) {
    for (const name of names) {
      wrap(holder, name, part, (native, self, parameters) => {
        noteRead();
        return apply(native, self, parameters);
      });
    }
  }
  wrapConstructor("Date", {
    construct(native, parameters, target) {
      if (parameters.length === 0) noteRead();
      return construct(native, parameters, target);
    },
  });
}

/** Their stacks, the earliest first. */
export function readsOfTheFirstRender() {
  /** @type {string[]} */
  const stacks = [];
  for (const stack of reads) push(stacks, stack());
  return stacks;
}
