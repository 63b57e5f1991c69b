// The structured clone algorithm.

/** @param {any[]} originals @param {any[]} copies The objects that have been copied so far, and their copies. */
function cloneStructured(given, originals = [], copies = []) {
  if ($.isOpaque(given)) return $.isUntracked(given) ? opaqueResult() : given;
  if (!$.isObject(given) && typeof given !== "symbol") return given;
  const value = $.split(given);
  if (!$.isKnown(value)) return opaqueResult();
  if (typeof value !== "object" || value.$nodeType !== undefined || value.$traps === proxyTraps) {
    throw domException("DataCloneError", `${describeValue(value)} could not be cloned`);
  }
  const known = indexIn(originals, value);
  if (known >= 0) return copies[known];

  const kind = value.$class;
  const clone = (part) => cloneStructured(part, originals, copies);
  const copy = emptyClone(value, kind);
  append(originals, value);
  append(copies, copy);
  if (kind === "Map" || kind === "Set") {
    visitEntries(value, kind, (item, key) => putEntry(copy, kind, clone(key), clone(item)), undefined);
  } else if (!$.isOpaque(copy) && (kind === undefined || kind === "Arguments")) {
    const keys = ownEnumerableKeys(value);
    if ($.isOpaque(keys.length)) $.open(copy, "a property of a copy of an opaque value");
    else forEachOf(keys, (key) => $.define(copy, key, clone(value[key]), PLAIN));
  }
  return copy;
}

/** A copy of an object without its properties and entries. @param {string | undefined} kind Its `$class`. */
function emptyClone(value, kind) {
  switch (kind) {
    case "Map":
    case "Set":
      return $.construct(intrinsics[`%${kind}%`], [], intrinsics[`%${kind}%`]);
    case "Date":
      return $.construct(intrinsics["%Date%"], [value.$time], intrinsics["%Date%"]);
    case "RegExp":
      return newRegExp(value.$source, value.$flags);
    case "Promise":
    case "WeakMap":
    case "WeakSet":
      throw domException("DataCloneError", `A ${kind} could not be cloned`);
    case undefined:
    case "Arguments":
      break;
    default:
      return value.$primitive === undefined ? $.opaque("a copy of an error") : toObject(value.$primitive);
  }
  if ($.isArray(value)) {
    const array = [];
    $.define(array, "length", value.length, WRITABLE);
    return array;
  }
  return typeof value[symbols.toStringTag] === "string" ? $.opaque("a copy of an object of the browser") : {};
}
