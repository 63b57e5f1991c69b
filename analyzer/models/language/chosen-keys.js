// An object that `Object.fromEntries` made of keys which come from inputs, as those of a query string do.
//
// It keeps such entries in the chain `$lastEntry`, so that a read forks on which key is the wanted one, and the solver
// learns what to write there.

function addChosenEntry(object, key, value) {
  object.$traps = chosenKeyTraps;
  object.$lastEntry = { $key: key, $value: value, $previous: object.$lastEntry };
}

function chosenEntry(object, key) {
  let entry = object.$lastEntry;
  while (entry !== undefined && entry.$key !== key) entry = entry.$previous;
  return entry;
}

/** @type {Traps & {keys: (holder: any) => string[]}} */
const chosenKeyTraps = {
  get: (holder, key) => chosenEntry(holder, key)?.$value,
  has: (holder, key) => chosenEntry(holder, key) !== undefined,
  keys(holder) {
    const keys = [];
    for (let entry = holder.$lastEntry; entry !== undefined; entry = entry.$previous) {
      $.splice(keys, 0, 0, [entry.$key]);
    }
    return keys;
  },
};
