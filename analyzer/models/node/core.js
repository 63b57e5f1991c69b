// Defines Node's modules and classes. A name that Node has and no model does is opaque.

const OUTSIDE = "data from outside";

/** By name, without `node:`. */
const coreModules = $.create(null);

/** @param {string} name */
function coreModule(name) {
  return (coreModules[name] ??= $.opaqueInNode(name, $.anyObject()));
}

/** By a key of `nodeNames`, what gives its object the names of another table. @type {Record<string, (table: any) => void>} */
const fillers = $.create(null);

/** @param {string} key Of `nodeNames`. */
function fillIn(target, key, attributes = PLAIN) {
  fillers[key] = (table) => addNames(target, key, attributes, table);
  return addNames(target, key, attributes, nodeNames);
}

/** @type {Hooks["adoptVersion"]} */
function adoptVersion() {
  const major = $.entry().$version;
  forEachOf($.ownKeys(newerNodeNames), (version) => {
    // A version with an odd number has most of what the next one brings.
    if (+version > major + 1) return;
    forEachOf($.ownKeys(newerNodeNames[version]), (key) => fillers[key]?.(newerNodeNames[version]));
    coreModules.process.version = `v${(coreModules.process.versions.node = `${major}.0.0`)}`;
  });
}

/** @param {string} key @param {number} attributes @param {Record<string, string[]>} table */
function addNames(target, key, attributes, table) {
  forEachOf(table[key], (names, isValue) => {
    forEachOf(wordsOf(names), (name) => {
      if (name in target) return;
      const path = `${key === "globalThis" ? "" : `${key}.`}${name}`;
      $.define(target, name, isValue ? $.opaqueInNode(path) : $.opaqueInNode(path, $.anyFunction()), attributes);
    });
  });
  return target;
}

/** @param {string} name @param {Members} members @returns {any} */
function defineModule(name, members, target = {}) {
  coreModules[name] = fillIn(defineMembers(target, members, PLAIN), name);
  coreModules[name].$isOfNode = true;
  return target;
}

/**
 * Makes a class of a function, which also works as `Parent.call(this)`.
 * @param {(this: any, ...values: any[]) => any} constructor
 * @param {Members} methods
 * @param {string} [key] Of `nodeNames`.
 * @returns {any} The constructor.
 */
function defineNodeClass(constructor, parent, methods, key) {
  const prototype = defineMembers(constructor.prototype, methods, PLAIN);
  if (parent !== undefined) {
    $.setPrototype(prototype, parent.prototype);
    $.setPrototype(constructor, parent);
  }
  $.setSlot(constructor, "isOfNode", true);
  if (key !== undefined) fillIn(prototype, key, HIDDEN);
  return constructor;
}

/** The receiver of a constructor that may have been called without `new`. */
function instanceFor(receiver, constructor) {
  const isInstance = $.isUntracked(receiver) || ($.isObject(receiver) && receiver.$isOfNode !== true);
  return isInstance && receiver !== $.global() ? receiver : $.create(constructor.prototype);
}

/** Whether it is a function of which the code is known. */
function isCallback(value) {
  return !$.isUntracked(value) && typeof value === "function";
}

/** Whether it is an object of which the properties are known. */
function isOptions(value) {
  return !$.isUntracked(value) && typeof value === "object" && value !== null;
}

/** An option, unless it is missing or not known. @param {string} name @param {any} [fallback] */
function optionOf(options, name, fallback) {
  const value = isOptions(options) ? options[name] : undefined;
  return $.isOpaque(value) || value === undefined ? fallback : value;
}

/** The last argument, if it is a callback. @param {any[]} values */
function callbackAmong(values) {
  for (let index = values.length - 1; index >= 0; index--) {
    if (isCallback(values[index])) return values[index];
    if (!isMissing(values[index])) break;
  }
  return undefined;
}

/** @param {string} code @param {string} message */
function nodeError(code, message, name = "Error") {
  const error = newError(name, message);
  error.code = code;
  return error;
}

/** An error of the platform. It is the app's to decide whether it ends the program. @param {string} code */
function systemError(code) {
  const error = nodeError(code, $.isKnown(code) ? `${code}: an operation failed` : "an operation failed");
  $.open(error, OUTSIDE);
  error.$isOfThePlatform = true;
  return error;
}

function anyChunk() {
  return $.opaque(OUTSIDE, $.anyOf($.anyObject(), $.anyString(1)));
}

function anyText() {
  return $.opaque(OUTSIDE, $.anyString());
}

function anyCount() {
  return $.opaque(OUTSIDE, $.anyNumber(0, Infinity, true));
}

function anyRecord() {
  return $.opaque(OUTSIDE, $.anyObject());
}

{
  const names = "Object Function Array String Number Symbol Error Promise Map Set RegExp Date";
  forEachOf(wordsOf(names), (name) => {
    fillIn($.global()[name], name, HIDDEN);
    fillIn($.global()[name].prototype, `${name}.prototype`, HIDDEN);
  });
  // The clock and the dice are no inputs here, since no witness is replayed.
  $.page().$now = $.anyNumber(0);
  $.page().$randomCalls = $.anyNumber(0);
  const console = $.global().console;
  forEachOf(wordsOf("log info warn error debug"), (name) => {
    console[name] = (...values) => {
      if (name === "log") $.print(values[0]);
    };
  });
  fillIn(console, "console");
  defineGlobal("global", $.global());
  $.global().$isOfNode = true;
}
