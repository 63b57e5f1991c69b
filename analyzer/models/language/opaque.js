// Calls of code that the analyzer cannot see: opaque values, and built-ins that have no model.

/** How deep callbacks of opaque code may nest before further ones are left uncalled. */
const MAX_EXPOSURE_DEPTH = 3;

/** Unknown code has written to the object: any property may be there, with any value. @param {string} reason */
function blurObject(object, reason) {
  if ($.isUntracked(object)) return;
  if (object.$traps === proxyTraps) return blurObject(proxyTarget(object), reason);
  const keys = $.enumerableKeys(object);
  for (let index = 0; index < keys.length; index++) {
    if ($.attributes(object, keys[index]) === PLAIN) $.define(object, keys[index], $.opaque(reason), PLAIN);
  }
  $.open(object, reason);
}

/** Hands values to unknown code, which may add properties to plain objects and call functions. @param {any[]} values */
function exposeValues(values) {
  if ($.isUntracked(values) || !$.isKnown(values.length)) return;
  for (let index = 0; index < values.length; index++) {
    if ($.isUntracked(values[index]) || !$.isObject(values[index])) continue;
    const value = $.split(values[index]);
    if (typeof value === "function") exposeFunction(value);
    else if ($.getPrototype(value) === objectPrototype) $.open(value, "a property that opaque code may have added");
    else exposeHostObject(value);
  }
}

/** Models whose objects unknown code may change put their own function here. @type {(object: any) => void} */
let exposeHostObject = () => undefined;

function isClass(callee) {
  return $.isConstructor(callee) && $.attributes(callee, "prototype") === 0;
}

/** @param {boolean} isGuess False if code of this kind is known to call its callback at once. */
function exposeFunction(callee, isGuess = true) {
  const page = $.page();
  const depth = page.$exposureDepth ?? 0;
  const reason = "an argument from opaque code";
  if (isClass(callee) || callee.$exposed || depth >= MAX_EXPOSURE_DEPTH) return;
  if (!$.maybe("a callback of opaque code")) return;
  if (isGuess) $.doubt();
  page.$exposureDepth = depth + 1;
  callee.$exposed = true;
  try {
    $.apply(callee, $.opaque(reason), $.opaque(reason));
  } finally {
    page.$exposureDepth = depth;
    callee.$exposed = undefined;
  }
}

/**
 * A platform whose unknown code may call back later puts its own function here.
 * @type {(callee: any, values: any[], receiver?: any) => void}
 */
let handOver = (_callee, values) => exposeValues(values);

/** @type {Hooks["callOpaque"]} */
function callOpaque(callee, receiver, values, _newTarget) {
  handOver(callee, values, receiver);
  return $.opaque("the result of calling an opaque value");
}

/**
 * The result of a getter, setter or method that has no model. Models that know its type put their own function here.
 * @type {(callee: any, receiver: any, values: any[]) => any}
 */
let unmodelledResult = (callee) => $.opaque(callee.$name);

/** The elements of a typed array: any index reads as opaque, and forgets what is written to it. @type {Traps} */
const typedArrayTraps = {
  get: (_holder, key) => (isNumericKey(key) ? $.opaque("an element of a typed array") : undefined),
  set: (_holder, key) => (isNumericKey(key) ? true : undefined),
  has: (_holder, key) => isNumericKey(key) && opaqueBoolean(),
};

function isNumericKey(key) {
  return !$.isKnown(key) || (typeof key === "string" && `${+key}` === key);
}

/** What follows the last dot or space in a built-in's name. @param {string} name */
function memberName(name) {
  const start = $.max($.lastIndexOf(name, ".", Infinity), $.lastIndexOf(name, " ", Infinity)) + 1;
  return $.slice(name, start, Infinity);
}

/** Has the report count a call with no model whose result is not opaque. @param {string} name */
function countUnmodelled(name) {
  $.opaque(name);
}

/** @type {Hooks["callUnmodelled"]} */
function callUnmodelled(callee, receiver, values, newTarget) {
  if (newTarget !== undefined) {
    countUnmodelled(callee.$name);
    const object = $.create(prototypeFor(newTarget, objectPrototype));
    if ("BYTES_PER_ELEMENT" in callee) object.$traps = typedArrayTraps;
    return object;
  }
  const name = callee.$name;
  const accessor = name[3] === " " ? name[0] : undefined;
  if (!$.isUntracked(receiver) && $.isObject(receiver)) {
    if (accessor !== "g") {
      // The call may change what any of the receiver's attributes gives.
      receiver.$stale = true;
      if (receiver.$class === "Map" || receiver.$class === "WeakMap") blurCollection(receiver);
    } else if (!receiver.$stale) {
      const recorded = $.getSlot(receiver, memberName(name));
      if (recorded !== undefined) return recorded;
    }
    // Unlike the browser's methods, those of iterators and typed arrays call their callbacks at once.
    if (accessor === undefined && (receiver.$traps === typedArrayTraps || inheritsFrom(receiver, iteratorPrototype))) {
      exposeValues(values);
    }
  }
  return unmodelledResult(callee, receiver, values);
}

/** @type {Hooks["callInferred"]} */
function callInferred(methods, values) {
  for (let index = 0; index < methods.length; index += 2) {
    if (!$.maybe("a method that fits an opaque value")) continue;
    $.doubt();
    try {
      $.apply(methods[index], methods[index + 1], values);
    } catch {
      // A guess must not raise an alarm, or stand in the way of one.
    }
    return $.opaque("the result of calling an opaque value");
  }
  return callOpaque(undefined, undefined, values, undefined);
}
