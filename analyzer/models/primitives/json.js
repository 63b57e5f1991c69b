// JSON.

/** The keys that JSON visits: an array's indexes, or else `keys`, or else the object's own. Undefined if unknown. */
function jsonKeys(object, isList, keys = undefined) {
  if (!isList) {
    const names = keys ?? ownEnumerableKeys(object);
    return $.isKnown(names) && $.isKnown(names.length) ? names : undefined;
  }
  const length = lengthOf(object);
  if (!$.isKnown(length)) return undefined;
  const indexes = [];
  for (let index = 0; index < length; index++) append(indexes, `${index}`);
  return indexes;
}

/** InternalizeJSONProperty. @param {string} key */
function reviveJson(holder, key, reviver) {
  const value = holder[key];
  if ($.isKnown(value) && $.isObject(value)) {
    const keys = jsonKeys(value, isArray(value)) ?? [];
    for (let index = 0; index < keys.length; index++) {
      const revived = reviveJson(value, keys[index], reviver);
      if (isOmitted(revived)) deleteProperty(value, keys[index]);
      else defineOwnProperty(value, keys[index], dataDescriptor(revived, PLAIN));
    }
  }
  return $.call(reviver, holder, key, value);
}

/** A Number or String object as its primitive, and anything else as it is. */
function unwrapForJson(value) {
  if (!$.isKnown(value) || !$.isObject(value)) return value;
  if (value.$class === "Number") return +value;
  return value.$class === "String" ? `${value}` : value;
}

/** The keys that a replacer array lists, or undefined if they are unknown. @returns {string[] | undefined} */
function listedJsonKeys(replacer) {
  const length = lengthOf(replacer);
  if (!$.isKnown(length)) return undefined;
  const keys = [];
  for (let index = 0; index < length; index++) {
    const item = replacer[index];
    if (!$.isKnown(item)) return undefined;
    const isWrapped = item?.$class === "String" || item?.$class === "Number";
    if (isWrapped || typeof item === "string" || typeof item === "number") {
      const key = `${item}`;
      if (indexIn(keys, key) < 0) append(keys, key);
    }
  }
  return keys;
}

/** @returns {string} */
function jsonGap(space) {
  const primitive = unwrapForJson(space);
  if (typeof primitive === "number") return $.repeat(" ", $.max($.min($.toInteger(primitive), 10), 0));
  return typeof primitive === "string" ? $.slice(primitive, 0, 10) : "";
}

/**
 * SerializeJSONProperty. `parent` has the `$object` that is being written, its `$indent`, and its own `$parent`.
 * @param {string} key
 * @returns {string | undefined}
 */
function writeJson(holder, key, options, parent) {
  let value = holder[key];
  if ($.isOpaque(value)) return opaqueString();
  if ($.isObject(value) || typeof value === "bigint") {
    const toJson = value.toJSON;
    if (!$.isOpaque(toJson) && typeof toJson === "function") value = $.call(toJson, value, key);
  }
  if (options.$replacer !== undefined) value = $.call(options.$replacer, holder, key, value);
  value = unwrapForJson(value);
  if ($.isOpaque(value)) return opaqueString();
  if (value === undefined || typeof value === "symbol" || typeof value === "function") return undefined;
  if ($.isObject(value)) {
    if (!$.isKnown(value)) return opaqueString();
    if (value.$class !== "Boolean" && value.$class !== "BigInt") return writeJsonObject(value, options, parent);
    value = value.$primitive;
  }
  if (typeof value === "bigint") throw typeError("Do not know how to serialize a BigInt");
  return $.toJson(value);
}

/** SerializeJSONObject and SerializeJSONArray. */
function writeJsonObject(object, options, parent) {
  const isList = isArray(object);
  for (let outer = parent; outer.$object !== undefined; outer = outer.$parent) {
    const isCycle = outer.$object === object;
    if (!$.isKnown(isCycle)) return opaqueString();
    if (isCycle) throw typeError("Converting circular structure to JSON");
  }
  const keys = jsonKeys(object, isList, options.$keys);
  if (keys === undefined) return opaqueString();
  const level = { $object: object, $parent: parent, $indent: parent.$indent + options.$gap };
  const colon = options.$gap === "" ? ":" : ": ";
  let text = "";
  let comma = "";
  for (let index = 0; index < keys.length; index++) {
    const member = writeJson(object, keys[index], options, level);
    if (!isList && member === undefined) continue;
    text += comma + level.$indent + (isList ? (member ?? "null") : $.toJson(keys[index]) + colon + member);
    comma = ",";
  }
  if (comma !== "") text += parent.$indent;
  return isList ? `[${text}]` : `{${text}}`;
}

/** A browser's models make unknowns of parts of a server's reply. @type {(text: string, parsed: any) => any} */
let varyReply = (_text, parsed) => parsed;

defineNamespace("JSON", {
  parse(value, reviver) {
    const text = $.split(`${value}`);
    const message = $.page().$jsonOfMessage;
    if (message !== undefined && $.isKnown(text) && text === message.$text) return message.$data;
    let parsed = varyReply(text, $.parseJson(text));
    // These two stand for all the texts that a user may give, and that lack what the app expects.
    if ($.isOpaque(parsed) && $.isChosen(text)) parsed = text === "{}" ? {} : text === "null" ? null : parsed;
    if ($.isOpaque(parsed) && failsCheck($.isJson(text))) {
      const isShown = $.isKnown(text) && text.length <= 40;
      throw newError("SyntaxError", `${isShown ? `"${text}"` : "The text"} is not valid JSON`);
    }
    if ($.isOpaque(reviver)) return opaqueResult();
    return typeof reviver === "function" ? reviveJson({ "": parsed }, "", reviver) : parsed;
  },

  stringify(value, replacer, space) {
    if (!$.isKnown(replacer) || !$.isKnown(space)) return opaqueString();
    const options = {};
    if (typeof replacer === "function") {
      options.$replacer = replacer;
    } else if ($.isObject(replacer) && isArray(replacer)) {
      options.$keys = listedJsonKeys(replacer);
      if (options.$keys === undefined) return opaqueString();
    }
    options.$gap = jsonGap(space);
    return writeJson({ "": value }, "", options, { $indent: options.$gap === "" ? "" : "\n" });
  },
});
