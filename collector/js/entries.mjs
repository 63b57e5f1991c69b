// Which functions of the app have been entered from outside it.

import { SafeMap } from "./intrinsics.mjs";

/** @typedef {{script: number, index: number}} FunctionName */

/** @type {CallbackEntry | undefined} */
let latest;
/** @typedef {FunctionName & {count: number, scope: unknown, isRemade: boolean}} Calls */
/** While they are counted: how often a library has called each. @type {Map<string, Calls> | undefined} */
let tally;

/** @param {CallbackEntry} entry */
export function noteEntry(entry) {
  latest = entry;
  if (!tally || !entry.throughLibrary) return;
  const { script, index, scope } = entry;
  const key = `${script} ${index}`;
  const known = tally.get(key);
  tally.set(key, { script, index, scope, count: (known?.count ?? 0) + 1, isRemade: !!known && known.scope !== scope });
}

export const latestEntry = () => latest;

/** The script and the function of the app that were entered last. */
export const lastEntry = () => (latest ? [latest.script, latest.index] : null);

/**
 * Of the functions that libraries call at least `times` times during `work`, the likeliest to be the cause of that.
 * An effect is made anew by each render and runs after it. Without one, it is the component that renders first.
 * @type {(times: number, work: () => Promise<unknown>) => Promise<FunctionName | undefined>}
 */
export async function causeOfRepeats(times, work) {
  const counts = (tally = new SafeMap());
  await work();
  tally = undefined;
  /** @type {Calls | undefined} */
  let cause;
  counts.forEach((calls) => {
    if (calls.count >= times && (!cause || calls.isRemade)) cause = calls;
  });
  return cause;
}
