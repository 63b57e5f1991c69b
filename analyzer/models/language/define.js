// Defines built-ins. A function's `name` and `length` come from its syntax: write a parameter that does not count
// towards `length` as `start = undefined` or `...rest`, and an unused one that does as `_name`.

const WRITABLE = 1;
const ENUMERABLE = 2;
const CONFIGURABLE = 4;
const ACCESSOR = 8;
/** The attributes of a property that an assignment makes. */
const PLAIN = 7;
/** The attributes of a built-in method. */
const HIDDEN = 5;

$.define($.global(), "undefined", void 0, 0);
$.define($.global(), "NaN", 0 / 0, 0);
$.define($.global(), "Infinity", 1 / 0, 0);
$.define($.global(), "globalThis", $.global(), HIDDEN);

const objectPrototype = $.objectPrototype();
const functionPrototype = $.functionPrototype();
const arrayPrototype = $.arrayPrototype();

/** @type {Hooks["intrinsics"]} */
const intrinsics = $.create(null);
intrinsics["%Object.prototype%"] = objectPrototype;
intrinsics["%Function.prototype%"] = functionPrototype;
intrinsics["%Array.prototype%"] = arrayPrototype;

/** The well-known symbols. The global `Symbol` is the app's to replace. */
const symbols = {
  asyncIterator: $.wellKnownSymbol("asyncIterator"),
  hasInstance: $.wellKnownSymbol("hasInstance"),
  isConcatSpreadable: $.wellKnownSymbol("isConcatSpreadable"),
  iterator: $.wellKnownSymbol("iterator"),
  match: $.wellKnownSymbol("match"),
  matchAll: $.wellKnownSymbol("matchAll"),
  replace: $.wellKnownSymbol("replace"),
  search: $.wellKnownSymbol("search"),
  species: $.wellKnownSymbol("species"),
  split: $.wellKnownSymbol("split"),
  toPrimitive: $.wellKnownSymbol("toPrimitive"),
  toStringTag: $.wellKnownSymbol("toStringTag"),
  unscopables: $.wellKnownSymbol("unscopables"),
};

/** @param {string} name */
function defineGlobal(name, value) {
  $.define($.global(), name, value, HIDDEN);
  return value;
}

/**
 * Copies the methods, accessors and values of a literal, and gives the target.
 * @param {Members} members
 * @param {Attributes} attributes `PLAIN` for the members of a Web IDL interface, 0 for constants.
 */
function defineMembers(target, members, attributes = HIDDEN) {
  const keys = $.ownKeys(members);
  const count = keys.length;
  for (let index = 0; index < count; index++) {
    const key = keys[index];
    const value = $.ownValue(members, key);
    if ($.attributes(members, key) & ACCESSOR) {
      $.define(target, key, value, (attributes & ~WRITABLE) | ACCESSOR, $.ownSetter(members, key));
    } else {
      $.define(target, key, value, attributes);
    }
  }
  return target;
}

/** Gives a method a second key, as `Set.prototype.keys` is `values`. */
function defineAlias(target, alias, key) {
  $.define(target, alias, $.ownValue(target, key), HIDDEN);
}

/** @param {string} tag */
function defineTag(target, tag) {
  $.define(target, symbols.toStringTag, tag, CONFIGURABLE);
}

function defineSpecies(constructor) {
  defineMembers(constructor, {
    get [symbols.species]() {
      return this;
    },
  });
}

/**
 * Publishes a class that needs `new`, such as `class Map {...}`, with its tag and as `%Map%` and `%Map.prototype%`.
 * Class syntax gives members their attributes, so this is the cheapest way to define a built-in.
 * @returns {any} The class.
 */
function defineClass(constructor) {
  defineTag(constructor.prototype, constructor.name);
  return publishConstructor(constructor);
}

/**
 * Publishes a named `function`, for a built-in that also works without `new`. It gets no tag.
 * @param {(this: any, ...values: any[]) => any} constructor
 * @param {Members} methods
 * @param {Members} [statics]
 * @returns {any} The constructor.
 */
function defineConstructor(constructor, prototype, methods, statics) {
  $.define(constructor, "prototype", prototype, 0);
  $.define(prototype, "constructor", constructor, HIDDEN);
  defineMembers(prototype, methods);
  if (statics !== undefined) defineMembers(constructor, statics);
  return publishConstructor(constructor);
}

function publishConstructor(constructor) {
  const name = constructor.name;
  intrinsics[`%${name}%`] = constructor;
  intrinsics[`%${name}.prototype%`] = constructor.prototype;
  return defineGlobal(name, constructor);
}

/**
 * Publishes an object such as `Math`.
 * @param {string} name
 * @param {Members} members
 */
function defineNamespace(name, members) {
  const namespace = defineMembers({}, members);
  defineTag(namespace, name);
  return defineGlobal(name, namespace);
}

/**
 * Makes a prototype that no global names, such as `%MapIteratorPrototype%`.
 * @param {string} name With its percent signs.
 * @param {string | undefined} tag
 * @param {Members} members
 */
function definePrototype(name, parent, tag, members) {
  const prototype = defineMembers($.create(parent), members);
  if (tag !== undefined) defineTag(prototype, tag);
  intrinsics[name] = prototype;
  return prototype;
}

/** For a function that takes `...values` and whose `length` is not 0. @param {number} length */
function setLength(callee, length) {
  $.define(callee, "length", length, CONFIGURABLE);
}

/** Gives a function that is written in the call, and so has the empty name. @template T @param {T} callee */
function anonymous(callee) {
  return callee;
}

/** @type {Hooks["nameFunction"]} */
function nameFunction(callee, key, prefix) {
  let name = key;
  if (typeof key === "symbol") {
    const description = $.symbolDescription(key);
    name = description === undefined ? "" : `[${description}]`;
  }
  // A class may have a static method of this name.
  if (typeof $.ownValue(callee, "name") !== "function") $.define(callee, "name", prefix + name, CONFIGURABLE);
}
