// `match`, `matchAll`, `search`, `replace` and `split`, of regular expressions and of strings.
//
// The standard writes them as loops over `exec`, which an app can watch and replace. Where it has not, one operation
// does the whole job, so that an unknown string enters no loop.

const flagsGetter = $.ownValue(regExpPrototype, "flags");
const globalGetter = $.ownValue(regExpPrototype, "global");
const unicodeGetter = $.ownValue(regExpPrototype, "unicode");

/** Whether the app could not tell a shortcut from the standard's steps. */
function isPlainRegExp(regex) {
  return (
    $.isKnown(regex) &&
    regex.$class === "RegExp" &&
    $.getPrototype(regex) === regExpPrototype &&
    $.ownKeys(regex).length === 1 &&
    $.attributes(regex, "lastIndex") === WRITABLE &&
    !failsCheck(typeof regex.lastIndex === "number") &&
    $.ownValue(regExpPrototype, "exec") === regExpExec &&
    $.ownValue(regExpPrototype, "flags") === flagsGetter &&
    $.ownValue(regExpPrototype, "global") === globalGetter &&
    $.ownValue(regExpPrototype, "unicode") === unicodeGetter
  );
}

/** @param {boolean} isPlain @returns {string} */
function flagsOf(regex, isPlain) {
  return isPlain ? regex.$flags : `${regex.flags}`;
}

/** @param {string} flags */
function isUnicode(flags) {
  return hasFlag(flags, "u") || hasFlag(flags, "v");
}

/** Moves `lastIndex` on after an empty match. @param {string} matched @param {string} text @param {string} flags */
function passEmptyMatch(regex, matched, text, flags) {
  if (matched === "") regex.lastIndex = advanceIndex(text, toLength(regex.lastIndex), isUnicode(flags));
}

/**
 * Searches until it fails, and gives the results, or undefined if one is opaque.
 * @param {string} text
 * @param {string} flags
 * @param {(result: any, matched: string) => any} keep
 */
function execAll(regex, text, flags, keep) {
  const kept = [];
  for (;;) {
    const result = execRegExp(regex, text);
    if ($.isOpaque(result)) return undefined;
    if (result === null) return kept;
    const matched = `${result[0]}`;
    append(kept, keep(result, matched));
    if (!$.isKnown(matched)) return undefined;
    passEmptyMatch(regex, matched, text, flags);
  }
}

/**
 * `match` for a plain regular expression with the flag `g`.
 * @param {string} source
 * @param {string} flags
 * @param {string} text
 */
function matchAllAtOnce(source, flags, text) {
  lastSearch.$from = undefined;
  const index = $.regexIndex(source, flags, text, 0);
  if ($.isOpaque(index)) return opaqueResult();
  if (index < 0) return null;
  const known = $.regexMatchParts(source, flags, text);
  if ($.isKnown(known)) return known;
  return listOfParts($.max($.regexMatchCount(source, flags, text), 1), (part) =>
    part === 0 ? $.regexGroup(source, flags, text, 0, 0) : $.regexMatchPart(source, flags, text, part),
  );
}

/**
 * GetSubstitution. `values` holds the match and its groups.
 * @param {string} template
 * @param {any[]} values
 * @param {number} position
 * @param {string} text
 */
function substitute(template, values, position, text, groups) {
  const parts = $.replacementParts(template, values.length - 1, groups !== undefined);
  if (!$.isKnown(parts)) return opaqueString();
  return joinConverted(parts, (part) => {
    if (typeof part === "string") return part;
    if (part === -1) return $.slice(text, 0, position);
    if (part === -2) return $.slice(text, position + values[0].length, Infinity);
    const value = typeof part === "number" ? values[part] : groups[part.name];
    return isOmitted(value) ? "" : `${value}`;
  });
}

/** The second argument of `replace`: a function, an untracked value that may be one, or else a string. */
function toReplacer(value) {
  return $.isUntracked(value) || typeof value === "function" ? value : `${value}`;
}

/** Replaces the results of `exec`. @param {any[]} results @param {string} text */
function replaceResults(results, text, replacer) {
  let replaced = "";
  let copied = 0;
  for (let index = 0; index < results.length; index++) {
    const result = results[index];
    const count = lengthOf(result);
    if (!$.isKnown(count)) return replaceOpaquely(replacer);
    const matched = `${result[0]}`;
    const position = $.max($.min($.toInteger(+result.index), text.length), 0);
    const values = [matched];
    for (let group = 1; group < count; group++) {
      const value = result[group];
      append(values, !$.isKnown(value) || value === undefined ? value : `${value}`);
    }
    const groups = result.groups;
    let replacement;
    if (typeof replacer === "string") {
      replacement = substitute(replacer, values, position, text, groups === undefined ? undefined : toObject(groups));
    } else {
      append(values, position);
      append(values, text);
      if (groups !== undefined) append(values, groups);
      replacement = `${$.apply(replacer, undefined, values)}`;
    }
    if (position >= copied) {
      replaced += $.slice(text, copied, position) + replacement;
      copied = position + matched.length;
    }
  }
  return replaced + $.slice(text, copied, Infinity);
}

function replaceOpaquely(replacer) {
  exposeValues([replacer]);
  return opaqueString();
}

/**
 * The standard's loop for `split`, with a sticky copy of the regular expression.
 * @param {string} text
 * @param {string} flags
 * @param {number} limit
 */
function splitStepwise(splitter, text, flags, limit) {
  const parts = [];
  if (limit === 0) return parts;
  if (!$.isKnown(text) || !$.isKnown(splitter)) return opaqueResult();
  if (text === "") return execRegExp(splitter, text) === null ? [text] : parts;
  let start = 0;
  for (let position = 0; position < text.length; ) {
    splitter.lastIndex = position;
    const result = execRegExp(splitter, text);
    if (!$.isKnown(result)) return opaqueResult();
    const end = result === null ? start : $.min(toLength(splitter.lastIndex), text.length);
    if (end === start) {
      position = advanceIndex(text, position, isUnicode(flags));
      continue;
    }
    append(parts, $.slice(text, start, position));
    if (parts.length === limit) return parts;
    const count = lengthOf(result);
    for (let group = 1; group < count; group++) {
      append(parts, result[group]);
      if (parts.length === limit) return parts;
    }
    start = position = end;
  }
  append(parts, $.slice(text, start, Infinity));
  return parts;
}

function advanceMatches(iterator) {
  const text = iterator.$text;
  // Only the first match in an unknown string is told apart.
  if (iterator.$opaque) return advanceOpaque(iterator);
  if (iterator.$matched) return finishCursor(iterator);
  const result = execRegExp(iterator.$regex, text);
  if ($.isOpaque(result)) return advanceOpaque(iterator);
  if (result === null) return finishCursor(iterator);
  if (!hasFlag(iterator.$flags, "g")) iterator.$matched = true;
  else if ($.isKnown(text)) passEmptyMatch(iterator.$regex, `${result[0]}`, text, iterator.$flags);
  else iterator.$opaque = true;
  return result;
}

const matchIteratorPrototype = defineIterator(
  "%RegExpStringIteratorPrototype%",
  "RegExp String Iterator",
  advanceMatches,
);

defineMembers(regExpPrototype, {
  [symbols.match](value) {
    if ($.isUntracked(requireObject(this))) return opaqueResult();
    const text = `${value}`;
    const isPlain = isPlainRegExp(this);
    const flags = flagsOf(this, isPlain);
    if (!hasFlag(flags, "g")) return execRegExp(this, text);
    this.lastIndex = 0;
    if (isPlain) return matchAllAtOnce(this.$source, flags, $.split(text));
    const matches = execAll(this, text, flags, (_result, matched) => matched);
    if (matches === undefined) return opaqueResult();
    return matches.length === 0 ? null : matches;
  },

  [symbols.matchAll](value) {
    if ($.isUntracked(requireObject(this))) return opaqueResult();
    const text = `${value}`;
    const constructor = speciesConstructor(this, regExpConstructor);
    const flags = `${this.flags}`;
    const iterator = newIterator(matchIteratorPrototype);
    iterator.$regex = new constructor(this, flags);
    iterator.$regex.lastIndex = toLength(this.lastIndex);
    iterator.$text = $.split(text);
    iterator.$flags = flags;
    return iterator;
  },

  [symbols.replace](value, replacement) {
    if ($.isUntracked(requireObject(this))) return replaceOpaquely(replacement);
    let text = `${value}`;
    const replacer = toReplacer(replacement);
    const isPlain = isPlainRegExp(this);
    const flags = flagsOf(this, isPlain);
    const isGlobal = hasFlag(flags, "g");
    if (isGlobal) this.lastIndex = 0;
    if ($.isUntracked(replacer)) return opaqueString();
    if (isPlain && typeof replacer === "string" && (isGlobal || !hasFlag(flags, "y"))) {
      lastSearch.$from = undefined;
      return $.regexReplace(this.$source, flags, text, replacer);
    }
    text = $.split(text);
    if (isGlobal && $.isKnown(text)) {
      const results = execAll(this, text, flags, (result) => result);
      return results === undefined ? replaceOpaquely(replacer) : replaceResults(results, text, replacer);
    }
    const result = execRegExp(this, text);
    if (isGlobal) this.lastIndex = 0;
    if ($.isOpaque(result)) return replaceOpaquely(replacer);
    if (result === null) return text;
    // The first match in an unknown string stands for them all.
    const replaced = replaceResults([result], text, replacer);
    return isGlobal ? opaqueString() : replaced;
  },

  [symbols.search](value) {
    if ($.isUntracked(requireObject(this))) return opaqueResult($.anyNumber(-1, MAX_STRING_LENGTH, true));
    const text = `${value}`;
    if (isPlainRegExp(this)) {
      lastSearch.$from = undefined;
      return $.regexIndex(this.$source, this.$flags, text, 0);
    }
    const lastIndex = this.lastIndex;
    if (!$.sameValue(lastIndex, 0)) this.lastIndex = 0;
    const result = execRegExp(this, text);
    if (!$.sameValue(this.lastIndex, lastIndex)) this.lastIndex = lastIndex;
    return !$.isOpaque(result) && result === null ? -1 : result.index;
  },

  [symbols.split](value, limit) {
    if ($.isUntracked(requireObject(this))) return opaqueResult();
    const text = $.split(`${value}`);
    const constructor = speciesConstructor(this, regExpConstructor);
    if (constructor !== regExpConstructor || !isPlainRegExp(this)) {
      const flags = `${this.flags}`;
      const splitter = new constructor(this, hasFlag(flags, "y") ? flags : `${flags}y`);
      return splitStepwise(splitter, text, flags, toSplitLimit(limit));
    }
    const source = this.$source;
    const flags = this.$flags;
    const most = toSplitLimit(limit);
    const known = $.regexSplitParts(source, flags, text);
    lastSearch.$from = undefined;
    if ($.isKnown(known) && $.isKnown(most)) return limitParts(known, most);
    const count = $.min($.regexSplitCount(source, flags, text), most);
    return listOfParts(count, (index) => $.regexSplitPart(source, flags, text, index));
  },
});

/** The method with which an object does a string's job itself, or undefined. */
function patternMethod(pattern, symbol) {
  if ($.isUntracked(pattern)) return pattern;
  return $.isObject(pattern) ? getMethod(pattern, symbol) : undefined;
}

/** @param {string} method */
function requireGlobal(pattern, method) {
  if (isRegExp(pattern) && failsCheck(hasFlag(`${requireCoercible(pattern.flags)}`, "g"))) {
    throw typeError(`${method} must be called with a global RegExp`);
  }
}

/** `match`, `matchAll` and `search`, which make a regular expression of any other pattern. @param {string} [flags] */
function applyPattern(receiver, pattern, symbol, flags) {
  const method = patternMethod(pattern, symbol);
  if ($.isOpaque(method)) return opaqueResult();
  if (method !== undefined) return $.call(method, pattern, receiver);
  const text = `${receiver}`;
  return createRegExp(pattern, flags)[symbol](text);
}

/** @param {boolean} all */
function replacePattern(receiver, pattern, replacement, all) {
  const method = patternMethod(pattern, symbols.replace);
  if ($.isOpaque(method)) return replaceOpaquely(replacement);
  if (method !== undefined) return $.call(method, pattern, receiver, replacement);
  const text = `${receiver}`;
  const part = `${pattern}`;
  const replacer = toReplacer(replacement);
  if ($.isUntracked(replacer)) return opaqueString();
  if (typeof replacer === "string") return all ? $.replaceAll(text, part, replacer) : $.replace(text, part, replacer);

  let replaced = "";
  let copied = 0;
  for (let position = $.indexOf(text, part, 0); position >= 0; ) {
    replaced += `${$.slice(text, copied, position)}${replacer(part, position, text)}`;
    copied = position + part.length;
    if (!all) break;
    if (!$.isKnown(copied)) return opaqueString();
    const next = $.max(copied, position + 1);
    position = next > text.length ? -1 : $.indexOf(text, part, next);
  }
  return replaced + $.slice(text, copied, Infinity);
}

defineMembers(stringPrototype, {
  match(pattern) {
    return applyPattern(requireCoercible(this), pattern, symbols.match);
  },
  matchAll(pattern) {
    requireCoercible(this);
    requireGlobal(pattern, "matchAll");
    return applyPattern(this, pattern, symbols.matchAll, "g");
  },
  replace(pattern, replacement) {
    return replacePattern(requireCoercible(this), pattern, replacement, false);
  },
  replaceAll(pattern, replacement) {
    requireCoercible(this);
    requireGlobal(pattern, "replaceAll");
    return replacePattern(this, pattern, replacement, true);
  },
  search(pattern) {
    return applyPattern(requireCoercible(this), pattern, symbols.search);
  },
  split(pattern, limit) {
    requireCoercible(this);
    const method = patternMethod(pattern, symbols.split);
    if ($.isOpaque(method)) return opaqueResult();
    if (method !== undefined) return $.call(method, pattern, this, limit);
    const text = $.split(`${this}`);
    const most = toSplitLimit(limit);
    const separator = `${pattern}`;
    if (isOmitted(pattern)) return most === 0 ? [] : [text];
    const known = $.splitParts(text, separator);
    if ($.isKnown(known) && $.isKnown(most)) return limitParts(known, most);
    return listOfParts($.min($.splitCount(text, separator), most), (index) => $.splitPart(text, separator, index));
  },
});
