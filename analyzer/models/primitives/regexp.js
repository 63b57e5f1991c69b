// RegExp: making one, and running it once.

/** The last successful search, for `RegExp.$1` and its like. Without a `$from`, it is not known. */
const lastSearch = {};

/** IsRegExp. An opaque value is taken for none. @returns {boolean} */
function isRegExp(value) {
  if ($.isOpaque(value) || !$.isObject(value)) return false;
  const matcher = value[symbols.match];
  return matcher === undefined || $.isOpaque(matcher) ? value.$class === "RegExp" : !!matcher;
}

function allocateRegExp(prototype) {
  const regex = $.create(prototype);
  regex.$class = "RegExp";
  $.define(regex, "lastIndex", 0, WRITABLE);
  return regex;
}

/** @type {Hooks["newRegExp"]} */
function newRegExp(source, flags) {
  const regex = allocateRegExp(regExpPrototype);
  regex.$source = source;
  regex.$flags = flags;
  return regex;
}

/** RegExpInitialize. */
function initializeRegExp(regex, pattern, flags) {
  const source = isOmitted(pattern) ? "" : `${pattern}`;
  const letters = isOmitted(flags) ? "" : `${flags}`;
  if (failsCheck($.isRegex(source, letters))) {
    const shown = $.isKnown(source) && $.isKnown(letters) ? `: /${source}/${letters}` : "";
    throw newError("SyntaxError", `Invalid regular expression${shown}`);
  }
  regex.$source = source;
  regex.$flags = letters;
  regex.lastIndex = 0;
  return regex;
}

/** RegExpCreate. */
function createRegExp(pattern, flags) {
  return initializeRegExp(allocateRegExp(regExpPrototype), pattern, flags);
}

/** @param {string} flags @param {string} flag */
function hasFlag(flags, flag) {
  return $.includes(flags, flag, 0);
}

/** AdvanceStringIndex. @param {string} text @param {number} index @param {boolean} unicode */
function advanceIndex(text, index, unicode) {
  return unicode && ($.codePointAt(text, index) ?? 0) > 0xffff ? index + 2 : index + 1;
}

/**
 * The first half of RegExpBuiltinExec: it searches, and moves `lastIndex`. It gives where the search began, or -1
 * if that failed, or an opaque value if the outcome is opaque.
 * @param {string} text
 * @returns {number}
 */
function runRegExp(regex, text) {
  const lastIndex = $.max($.toInteger(+regex.lastIndex), 0);
  const source = regex.$source;
  const flags = regex.$flags;
  const resumes = hasFlag(flags, "g") || hasFlag(flags, "y");
  const from = resumes ? lastIndex : 0;
  const index = $.regexIndex(source, flags, text, from);
  if ($.isOpaque(index)) {
    if (resumes) regex.lastIndex = opaqueResult($.anyNumber(0, MAX_STRING_LENGTH, true));
    lastSearch.$from = undefined;
    return index;
  }
  if (index < 0) {
    if (resumes) regex.lastIndex = 0;
    return -1;
  }
  if (resumes) regex.lastIndex = $.regexEnd(source, flags, text, from);
  lastSearch.$regex = regex;
  lastSearch.$text = text;
  lastSearch.$from = from;
  return from;
}

/**
 * The match and its groups, for a search that succeeds.
 * @param {string} source
 * @param {string} flags
 * @param {string} text
 * @param {number} from
 */
function matchedGroups(source, flags, text, from) {
  const known = $.regexGroups(source, flags, text, from);
  if ($.isKnown(known)) return known;
  const count = $.regexGroupCount(source, flags);
  const groups = [$.regexGroup(source, flags, text, from, 0)];
  if ($.isKnown(count)) {
    for (let group = 1; group <= count; group++) append(groups, $.regexGroup(source, flags, text, from, group));
  } else {
    blurArray(groups, "a group of an unknown pattern");
  }
  return groups;
}

/** Gives an array of one value for each group its property `groups`. @param {any[]} values */
function defineNamedGroups(values, names) {
  if (!$.isKnown(names) || !$.isKnown(values)) {
    if ($.isKnown(values)) $.define(values, "groups", opaqueResult(), PLAIN);
    return values;
  }
  const groups = names === null ? undefined : $.create(null);
  for (let group = 1; names !== null && group < names.length; group++) {
    const name = names[group];
    // Of groups that share a name, at most one takes part.
    if (name !== undefined && (!$.hasOwn(groups, name) || values[group] !== undefined)) {
      $.define(groups, name, values[group], PLAIN);
    }
  }
  $.define(values, "groups", groups, PLAIN);
  return values;
}

/** RegExpBuiltinExec. @param {string} text */
function builtInExec(regex, text) {
  const from = runRegExp(regex, text);
  if ($.isOpaque(from)) return opaqueResult();
  if (from < 0) return null;
  const source = regex.$source;
  const flags = regex.$flags;
  const names = $.regexGroupNames(source, flags);
  const match = matchedGroups(source, flags, text, from);
  $.define(match, "index", $.regexIndex(source, flags, text, from), PLAIN);
  $.define(match, "input", text, PLAIN);
  defineNamedGroups(match, names);
  if (hasFlag(flags, "d")) {
    $.define(match, "indices", defineNamedGroups($.regexSpans(source, flags, text, from), names), PLAIN);
  }
  return match;
}

/** RegExpExec, for a regular expression whose `exec` has been read. @param {string} text */
function execWith(regex, exec, text) {
  if ($.isOpaque(exec)) return opaqueResult();
  if (exec === regExpExec || typeof exec !== "function") {
    requireClass(regex, "RegExp");
    return builtInExec(regex, text);
  }
  const result = $.call(exec, regex, text);
  return $.isOpaque(result) || result === null ? result : requireObject(result);
}

/** RegExpExec. @param {string} text */
function execRegExp(regex, text) {
  return execWith(regex, regex.exec, text);
}

/** The properties that show a flag each, in the order of `flags`. */
const FLAG_NAMES = ["hasIndices", "global", "ignoreCase", "multiline", "dotAll", "unicode", "unicodeSets", "sticky"];
const FLAG_LETTERS = "dgimsuvy";

/** @type {any} */
const regExpPrototype = {};

const regExpConstructor = defineConstructor(
  function RegExp(pattern, flags) {
    const isPattern = isRegExp(pattern);
    if (new.target === undefined && isPattern && flags === undefined && pattern.constructor === RegExp) return pattern;
    let source = pattern;
    let letters = flags;
    if (!$.isOpaque(pattern) && pattern?.$class === "RegExp") {
      source = pattern.$source;
      if (isOmitted(flags)) letters = pattern.$flags;
    } else if (isPattern) {
      source = pattern.source;
      if (isOmitted(flags)) letters = pattern.flags;
    }
    return initializeRegExp(allocateRegExp(prototypeFor(new.target, regExpPrototype)), source, letters);
  },
  regExpPrototype,
  {
    compile(pattern, flags) {
      if (!requireClass(this, "RegExp")) return this;
      if ($.isOpaque(pattern) || pattern?.$class !== "RegExp") return initializeRegExp(this, pattern, flags);
      if (failsCheck(flags === undefined)) throw typeError("Cannot supply flags with a RegExp");
      return initializeRegExp(this, pattern.$source, pattern.$flags);
    },
    exec(text) {
      return requireClass(this, "RegExp") ? builtInExec(this, `${text}`) : opaqueResult();
    },
    test(value) {
      requireObject(this);
      const text = `${value}`;
      const exec = this.exec;
      if ($.isOpaque(exec)) return opaqueBoolean();
      if (exec === regExpExec && this.$class === "RegExp") return runRegExp(this, text) >= 0;
      return execWith(this, exec, text) !== null;
    },
    toString() {
      return `/${requireObject(this).source}/${this.flags}`;
    },
    get source() {
      if (this === regExpPrototype) return "(?:)";
      return requireClass(this, "RegExp") ? $.regexSource(this.$source) : opaqueString();
    },
    get flags() {
      if ($.isUntracked(requireObject(this))) return opaqueString();
      let flags = "";
      for (let index = 0; index < FLAG_NAMES.length; index++) {
        if (this[FLAG_NAMES[index]]) flags += FLAG_LETTERS[index];
      }
      return flags;
    },
  },
);
defineSpecies(regExpConstructor);
const regExpExec = regExpPrototype.exec;

/** @param {string} name @param {string} letter */
function defineFlag(name, letter) {
  defineMembers(regExpPrototype, {
    get [name]() {
      if (this === regExpPrototype) return undefined;
      return requireClass(this, "RegExp") ? hasFlag(this.$flags, letter) : opaqueBoolean();
    },
  });
}

for (let index = 0; index < FLAG_NAMES.length; index++) defineFlag(FLAG_NAMES[index], FLAG_LETTERS[index]);

/**
 * Defines a property of `RegExp` that tells of the last match. An assignment to it is ignored.
 * @param {string} name
 * @param {(source: string, flags: string, text: string, from: number) => string | undefined} read
 */
function defineLastMatch(name, read) {
  defineMembers(regExpConstructor, {
    get [name]() {
      const from = lastSearch.$from;
      if (from === undefined) return $.opaque("an earlier match", $.anyString());
      return read(lastSearch.$regex.$source, lastSearch.$regex.$flags, lastSearch.$text, from) ?? "";
    },
    set [name](_value) {},
  });
}

/** @param {string} name @param {string} alias @param {Parameters<typeof defineLastMatch>[1]} read */
function defineAliasedLastMatch(name, alias, read) {
  defineLastMatch(name, read);
  defineLastMatch(alias, read);
}

defineAliasedLastMatch("input", "$_", (_source, _flags, text) => text);
defineAliasedLastMatch("lastMatch", "$&", (source, flags, text, from) => $.regexGroup(source, flags, text, from, 0));
defineAliasedLastMatch("lastParen", "$+", (source, flags, text, from) =>
  $.regexGroup(source, flags, text, from, $.max($.regexGroupCount(source, flags), 1)),
);
defineAliasedLastMatch("leftContext", "$`", (source, flags, text, from) =>
  $.slice(text, 0, $.regexIndex(source, flags, text, from)),
);
defineAliasedLastMatch("rightContext", "$'", (source, flags, text, from) =>
  $.slice(text, $.regexEnd(source, flags, text, from), Infinity),
);
for (let group = 1; group <= 9; group++) {
  defineLastMatch(`$${group}`, (source, flags, text, from) => $.regexGroup(source, flags, text, from, group));
}
