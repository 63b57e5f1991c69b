// Checks the user's invariants at the end of a unit or an action, so that the solver and the search aim at breaking them.
//
// The browser has the last word. So a check that throws or is opaque says nothing here.

/** @typedef {{name: string, read?: () => any, holds?: (before?: any, after?: any) => any, before?: any}} WatchedInvariant */

/** Runs code of the spec. The fields that it reads hold what they hold, and are no inputs. @param {Function} callee */
function askSpec(callee, ...values) {
  const page = $.page();
  const userMayEdit = page.$userMayEdit;
  page.$userMayEdit = false;
  try {
    return $.apply(callee, undefined, values);
  } catch {
    return $.opaque("an invariant that threw");
  } finally {
    page.$userMayEdit = userMayEdit;
  }
}

/** The invariants, with what those of `eachStep` read now. @returns {WatchedInvariant[]} */
function watchInvariants() {
  const code = $.spec();
  if (typeof code !== "string") return [];
  const makers = {
    always: (holds) => ({ holds }),
    eachStep: (read, holds) => ({ read, holds }),
    // Only the browser lets enough time pass for these.
    whenever: () => ({ eventually: () => ({}) }),
  };
  const exports = askSpec($.evaluate(code), makers, () => {});
  const all = [];
  if (!$.isKnown(exports)) return all;
  forEachOf($.enumerableKeys(exports), (name) => {
    const { read, holds } = exports[name];
    if (holds !== undefined) append(all, { name, read, holds, before: read === undefined ? undefined : askSpec(read) });
  });
  return all;
}

/** @param {WatchedInvariant[]} invariants */
function checkInvariants(invariants) {
  if (invariants.length > 0) $.checkSpec();
  forEachOf(invariants, ({ name, read, holds, before }) => {
    const outcome = read === undefined ? askSpec(holds) : askSpec(holds, before, askSpec(read));
    if (!$.isOpaque(outcome) && !outcome) $.brokenInvariant(name);
  });
}
