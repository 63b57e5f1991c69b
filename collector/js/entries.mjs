// Which functions of the app have been entered from outside it.

import { SafeMap } from "./intrinsics.mjs";

/** @typedef {{script: number, index: number}} FunctionName */

/** @type {CallbackEntry | undefined} */
let latest;
/** While they are counted: how often a library has called each. @type {Map<string, FunctionName & {count: number}> | undefined} */
let tally;

/** @param {CallbackEntry} entry */
export function noteEntry(entry) {
  latest = entry;
  if (!tally || !entry.throughLibrary) return;
  const { script, index } = entry;
  const key = `${script} ${index}`;
  tally.set(key, { script, index, count: (tally.get(key)?.count ?? 0) + 1 });
}

export const latestEntry = () => latest;

/** The script and the function of the app that were entered last. */
export const lastEntry = () => (latest ? [latest.script, latest.index] : null);

/** The function that libraries call most often during `work`. Of equals, it is the one that they call last in a round. */
export async function mostCalledDuring(/** @type {() => Promise<unknown>} */ work) {
  const counts = (tally = new SafeMap());
  await work();
  tally = undefined;
  /** @type {(FunctionName & {count: number}) | undefined} */
  let most;
  counts.forEach((called) => {
    if (!most || called.count >= most.count) most = called;
  });
  return most;
}
