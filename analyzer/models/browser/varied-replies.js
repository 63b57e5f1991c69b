// Makes unknowns of the places at which a recorded reply may differ, as the app parses it.
//
// `analyzer/src/reopen/replies.rs` does the same to the copies that are in a snapshot already.

/**
 * A place has its `number`, a `path` in which `*` stands for each row, and its `changes`.
 * @typedef {{kind: "set", json: string} | {kind: "remove"} | {kind: "keep", rows: number}} ReplyChange
 * @typedef {{number: number, path: string[], changes: ReplyChange[]}} ReplyPlace
 */

/** @param {ReplyChange} change */
function changedValue(usual, change) {
  if (change.kind === "set") return $.parseJson(change.json);
  if (change.kind === "remove") return undefined;
  const rows = [];
  for (let index = 0; index < change.rows && index < usual.length; index++) append(rows, usual[index]);
  return rows;
}

/** @param {string | number} key @param {ReplyPlace} place @param {number} depth How much of its path leads to `key`. */
function varyPlace(holder, key, place, depth) {
  const value = holder[key];
  if (!$.isKnown(value) || isMissing(value)) return;
  if (depth === place.path.length) {
    const chosen = $.input("reply", place.number, 0, $.anyNumber(0, place.changes.length, true));
    const values = joinLists([chosen, value], mapList(place.changes, (change) => changedValue(value, change)));
    holder[key] = $.apply(pickAmong, undefined, values);
  } else if (place.path[depth] === "*" && isArray(value)) {
    for (let index = 0; index < value.length; index++) varyPlace(value, index, place, depth + 1);
  } else if ($.isObject(value)) {
    varyPlace(value, place.path[depth], place, depth + 1);
  }
}

/** An intrinsic takes no spread. `MOST_ALTERNATIVES` in Rust is the number of the others. @param {number} index */
function pickAmong(index, usual, a, b, c, d, e, f) {
  return $.pick(index, usual, a, b, c, d, e, f);
}

varyReply = (text, parsed) => {
  const varied = $.isKnown(text) ? findIn($.entry().$variedReplies ?? [], (pair) => pair[0] === text) : null;
  if (varied === null) return parsed;
  const root = [parsed];
  forEachOf($.parseJson(varied[1]), (place) => varyPlace(root, 0, place, 0));
  return root[0];
};
