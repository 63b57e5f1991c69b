// String, but for the methods that take a pattern.

/** Chromium makes no longer string. */
const MAX_STRING_LENGTH = 2 ** 29 - 24;

/** The receiver of a generic method, as a string. @returns {string} */
function thisText(receiver) {
  return `${requireCoercible(receiver)}`;
}

/** An argument that is the end of the string if it is left out. @returns {number} */
function toEnd(value) {
  return isOmitted(value) ? Infinity : +value;
}

/** The first argument of a method that takes no regular expression. @param {string} method */
function toSearchText(value, method) {
  if (isRegExp(value)) throw typeError(`First argument to String.prototype.${method} must not be a regular expression`);
  return `${value}`;
}

/** @param {number} length */
function requireStringLength(length) {
  if (failsCheck(length <= MAX_STRING_LENGTH)) throw rangeError("Invalid string length");
}

/** @param {(text: string, length: number, filler: string) => string} pad */
function padText(receiver, length, filler, pad) {
  const text = thisText(receiver);
  const target = $.toInteger(+length);
  const isShort = target > text.length;
  if ($.isKnown(isShort) && !isShort) return text;
  const padding = isOmitted(filler) ? " " : `${filler}`;
  if ($.isKnown(padding) && padding !== "") requireStringLength(target);
  return pad(text, target, padding);
}

/** Joins what `convert` makes of each argument. @param {any[]} values @param {(value: any) => string} convert */
function joinConverted(values, convert) {
  if (!$.isKnown(values.length)) return opaqueString();
  let text = "";
  for (let index = 0; index < values.length; index++) text += convert(values[index]);
  return text;
}

const stringIteratorPrototype = defineIterator("%StringIteratorPrototype%", "String Iterator", (iterator) => {
  const text = iterator.$text;
  const index = iterator.$index;
  if ($.isOpaque(text) || $.isOpaque(index)) return advanceOpaque(iterator);
  if (index >= text.length) return finishCursor(iterator);
  if (!$.isKnown(text)) {
    // Each code unit of an unknown string is taken for a character, and only the first few are told apart.
    if (index >= MAX_LISTED_PARTS) return advanceOpaque(iterator);
    iterator.$index = index + 1;
    return $.charAt(text, index);
  }
  iterator.$index = advanceIndex(text, index, true);
  return $.slice(text, index, iterator.$index);
});

const stringPrototype = wrapPrimitive({}, "String", "");

const stringConstructor = defineConstructor(
  function String(...values) {
    const value = values.length === 0 ? "" : values[0];
    if (new.target === undefined && failsCheck(typeof value !== "symbol")) {
      return $.isKnown(value) ? describeValue(value) : opaqueString();
    }
    return primitiveOrWrapper(`${value}`, "String", new.target);
  },
  stringPrototype,
  {
    at(index) {
      return $.at(thisText(this), +index);
    },
    charAt(index) {
      return $.charAt(thisText(this), +index);
    },
    charCodeAt(index) {
      return $.charCodeAt(thisText(this), +index);
    },
    codePointAt(index) {
      return $.codePointAt(thisText(this), +index);
    },
    concat(...values) {
      return thisText(this) + joinConverted(values, (value) => `${value}`);
    },
    endsWith(part, end = undefined) {
      return $.endsWith(thisText(this), toSearchText(part, "endsWith"), toEnd(end));
    },
    includes(part, from = 0) {
      return $.includes(thisText(this), toSearchText(part, "includes"), +from);
    },
    indexOf(part, from = 0) {
      return $.indexOf(thisText(this), `${part}`, +from);
    },
    isWellFormed() {
      return $.isWellFormed(thisText(this));
    },
    lastIndexOf(part, from = Infinity) {
      return $.lastIndexOf(thisText(this), `${part}`, +from);
    },
    localeCompare(other, locales = undefined, options = undefined) {
      const order = $.localeCompare(thisText(this), `${other}`);
      if (isOmitted(locales) && isOmitted(options)) return order;
      return $.opaque("the order of a locale", $.anyNumber(-1, 1, true));
    },
    normalize(form = "NFC") {
      const text = thisText(this);
      const name = `${form}`;
      if (!$.isOpaque(name) && name !== "NFC" && name !== "NFD" && name !== "NFKC" && name !== "NFKD") {
        throw rangeError("The normalization form should be one of NFC, NFD, NFKC, NFKD.");
      }
      return $.normalize(text, name);
    },
    padEnd(length, filler = undefined) {
      return padText(this, length, filler, (text, target, padding) => $.padEnd(text, target, padding));
    },
    padStart(length, filler = undefined) {
      return padText(this, length, filler, (text, target, padding) => $.padStart(text, target, padding));
    },
    repeat(count) {
      const text = thisText(this);
      const times = $.toInteger(+count);
      if (!$.isOpaque(times) && (times < 0 || times === Infinity)) {
        throw rangeError($.isKnown(times) ? `Invalid count value: ${times}` : "Invalid count value");
      }
      if ($.isKnown(text)) requireStringLength(text.length * times);
      return $.repeat(text, times);
    },
    slice(start, end) {
      return $.slice(thisText(this), +start, toEnd(end));
    },
    startsWith(part, start = 0) {
      return $.startsWith(thisText(this), toSearchText(part, "startsWith"), +start);
    },
    substr(start, length) {
      return $.substr(thisText(this), +start, toEnd(length));
    },
    substring(start, end) {
      return $.substring(thisText(this), +start, toEnd(end));
    },
    toLocaleLowerCase(locales = undefined) {
      const text = thisText(this);
      return isOmitted(locales) ? $.toLowerCase(text) : opaqueString();
    },
    toLocaleUpperCase(locales = undefined) {
      const text = thisText(this);
      return isOmitted(locales) ? $.toUpperCase(text) : opaqueString();
    },
    toLowerCase() {
      return $.toLowerCase(thisText(this));
    },
    toString() {
      return thisPrimitive(this, "string", "String");
    },
    toUpperCase() {
      return $.toUpperCase(thisText(this));
    },
    toWellFormed() {
      return $.toWellFormed(thisText(this));
    },
    trim() {
      return $.trim(thisText(this));
    },
    trimEnd() {
      return $.trimEnd(thisText(this));
    },
    trimStart() {
      return $.trimStart(thisText(this));
    },
    valueOf() {
      return thisPrimitive(this, "string", "String");
    },
    [symbols.iterator]() {
      const iterator = newIterator(stringIteratorPrototype);
      iterator.$text = $.split(thisText(this));
      iterator.$index = 0;
      iterator.$like = $.anyString(1, 2);
      return iterator;
    },
  },
  {
    fromCharCode: (...units) => joinConverted(units, (unit) => $.fromCharCode(+unit)),
    fromCodePoint: (...points) =>
      joinConverted(points, (point) => resultOrThrow($.fromCodePoint(+point), "RangeError", "Invalid code point")),
    raw(template, ...values) {
      const literals = toObject(toObject(template).raw);
      const count = lengthOf(literals);
      if (!$.isKnown(count) || !$.isKnown(values.length)) return opaqueString();
      let text = "";
      for (let index = 0; index < count; index++) {
        text += `${literals[index]}`;
        if (index + 1 < count && index < values.length) text += `${values[index]}`;
      }
      return text;
    },
  },
);
setLength(stringConstructor, 1);
setLength(stringConstructor.fromCharCode, 1);
setLength(stringConstructor.fromCodePoint, 1);
setLength(stringPrototype.concat, 1);
defineAlias(stringPrototype, "trimLeft", "trimStart");
defineAlias(stringPrototype, "trimRight", "trimEnd");

/**
 * Defines a method such as `bold`, which puts the string into an element.
 * @param {string} name
 * @param {string} tag
 * @param {string} [attribute]
 */
function defineHtmlMethod(name, tag, attribute) {
  defineMembers(stringPrototype, {
    [name](value) {
      const text = thisText(this);
      const start = attribute === undefined ? tag : `${tag} ${attribute}="${$.replaceAll(`${value}`, '"', "&quot;")}"`;
      return `<${start}>${text}</${tag}>`;
    },
  });
  if (attribute === undefined) setLength(stringPrototype[name], 0);
}

defineHtmlMethod("anchor", "a", "name");
defineHtmlMethod("big", "big");
defineHtmlMethod("blink", "blink");
defineHtmlMethod("bold", "b");
defineHtmlMethod("fixed", "tt");
defineHtmlMethod("fontcolor", "font", "color");
defineHtmlMethod("fontsize", "font", "size");
defineHtmlMethod("italics", "i");
defineHtmlMethod("link", "a", "href");
defineHtmlMethod("small", "small");
defineHtmlMethod("strike", "strike");
defineHtmlMethod("sub", "sub");
defineHtmlMethod("sup", "sup");
