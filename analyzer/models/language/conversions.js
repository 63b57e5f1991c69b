// The standard's conversions and checks. ToNumber is `+value`, and ToString is `${value}`.
//
// A check lets an opaque value pass, so that not knowing a value is never what makes a model throw.

const MAX_SAFE_INTEGER = 2 ** 53 - 1;

/** Write `throw typeError(...)`. Other classes come from `newError`. @param {string} message */
function typeError(message) {
  return newError("TypeError", message);
}

/** @param {string} message */
function rangeError(message) {
  return newError("RangeError", message);
}

/** A value's text for a message. It runs no code of the app. */
function describeValue(value) {
  if (!$.isKnown(value)) return "the value";
  if (typeof value === "function") return "a function";
  if ($.isObject(value)) return $.isArray(value) ? "an array" : "an object";
  if (typeof value === "symbol") return `Symbol(${$.symbolDescription(value) ?? ""})`;
  return typeof value === "string" ? `"${value}"` : `${value}`;
}

/** An opaque value that stands for something computed from opaque values, within the set of `like` if given. */
function opaqueResult(...like) {
  const reason = "the result of a built-in on an opaque value";
  return like.length === 0 ? $.opaque(reason) : $.opaque(reason, like[0]);
}

function opaqueBoolean() {
  return $.maybe("a test of an opaque value");
}

/** RequireObjectCoercible. */
function requireCoercible(value) {
  if (!$.isOpaque(value) && (value === undefined || value === null)) {
    throw typeError("Cannot convert undefined or null to object");
  }
  return value;
}

function requireCallable(value) {
  if ($.isUntracked(value) || typeof value === "function") return value;
  throw typeError(`${describeValue(value)} is not a function`);
}

function requireObject(value) {
  if ($.isUntracked(value) || $.isObject(value)) return value;
  throw typeError(`${describeValue(value)} is not an object`);
}

function requireConstructor(value) {
  if ($.isUntracked(value) || $.isConstructor(value)) return value;
  throw typeError(`${describeValue(value)} is not a constructor`);
}

/**
 * Checks the `$class` of a receiver. It gives false for an untracked one, whose slots are all opaque.
 * @param {string} name
 */
function requireClass(value, name) {
  if ($.isUntracked(value)) return false;
  if (value.$class === name) return true;
  throw typeError(`${name} method called on incompatible receiver ${describeValue(value)}`);
}

/** @type {Hooks["toPrimitive"]} */
function toPrimitive(value, hint) {
  if ($.isUntracked(value)) {
    return opaqueResult($.anyOf(undefined, null, true, false, $.anyNumber(), $.anyString()));
  }
  if (!$.isObject(value)) return value;
  const convert = getMethod(value, symbols.toPrimitive);
  if (convert === undefined || $.isOpaque(convert)) return ordinaryToPrimitive(value, hint);
  const result = $.call(convert, value, hint);
  if ($.isUntracked(result)) return toPrimitive(result, hint);
  if ($.isObject(result)) throw typeError("Cannot convert object to primitive value");
  return result;
}

/** @param {string} hint */
function ordinaryToPrimitive(object, hint) {
  let name = hint === "string" ? "toString" : "valueOf";
  for (let attempt = 0; attempt < 2; attempt++) {
    const method = object[name];
    if ($.isUntracked(method)) return toPrimitive(method, "default");
    if (typeof method === "function") {
      const result = $.call(method, object);
      if ($.isUntracked(result)) return toPrimitive(result, "default");
      if (!$.isObject(result)) return result;
    }
    name = hint === "string" ? "valueOf" : "toString";
  }
  throw typeError("Cannot convert object to primitive value");
}

/** ToObject. An untracked value stays as it is. @returns {any} */
function toObject(value) {
  if ($.isUntracked(value) || $.isObject(value)) return value;
  if ($.isOpaque(value)) return opaqueResult();
  switch (typeof value) {
    case "string":
      return wrapPrimitive($.create(intrinsics["%String.prototype%"]), "String", value);
    case "number":
      return wrapPrimitive($.create(intrinsics["%Number.prototype%"]), "Number", value);
    case "boolean":
      return wrapPrimitive($.create(intrinsics["%Boolean.prototype%"]), "Boolean", value);
    case "symbol":
      return wrapPrimitive($.create(intrinsics["%Symbol.prototype%"]), "Symbol", value);
    case "bigint":
      return wrapPrimitive($.create(intrinsics["%BigInt.prototype%"]), "BigInt", value);
    default:
      throw typeError("Cannot convert undefined or null to object");
  }
}

/** Turns a new object into the wrapper of a primitive. @param {string} name Its `$class`. */
function wrapPrimitive(object, name, primitive) {
  object.$class = name;
  object.$primitive = primitive;
  if (name === "String") {
    const length = primitive.length;
    if ($.isKnown(length)) {
      for (let index = 0; index < length; index++) $.define(object, index, primitive[index], ENUMERABLE);
    } else {
      $.open(object, "the characters of an unknown string");
    }
    $.define(object, "length", length, 0);
  }
  return object;
}

/** A string or a symbol. */
function toPropertyKey(value) {
  if ($.isUntracked(value)) return opaqueResult($.anyString());
  if (typeof value === "string") return value;
  const key = toPrimitive(value, "string");
  return typeof key === "symbol" ? key : `${key}`;
}

/** @returns {number} */
function toIntegerOrInfinity(value) {
  return $.toInteger(+value);
}

/** @returns {number} */
function toLength(value) {
  return $.min($.max($.toInteger(+value), 0), MAX_SAFE_INTEGER);
}

/** @param {number} number @param {number} least @param {number} most */
function clampNumber(number, least, most) {
  return $.min($.max(number, least), most);
}

/**
 * An argument like those of `slice`: counted from the end if it is negative, and kept within 0 and `length`.
 * @param {number} length
 * @param {number} missing The result for undefined.
 */
function toRelativeIndex(value, length, missing) {
  if ($.isOpaque(value)) return opaqueResult($.anyNumber(0, $.isKnown(length) ? length : MAX_SAFE_INTEGER, true));
  if (value === undefined) return missing;
  const index = $.toInteger(+value);
  return index >= 0 ? $.min(index, length) : $.max(index + length, 0);
}

/** LengthOfArrayLike. @returns {number} */
function lengthOf(object) {
  return $.isArray(object) ? object.length : toLength(object.length);
}

/** SameValueZero. @returns {boolean} */
function sameValueZero(first, second) {
  return first === second || (first !== first && second !== second);
}

/** GetMethod: a function, an opaque value or undefined. */
function getMethod(value, key) {
  const method = value[key];
  if ($.isUntracked(method)) return method;
  return method === undefined || method === null ? undefined : requireCallable(method);
}

/** IsArray, which sees through proxies. @returns {boolean} */
function isArray(value) {
  if ($.isUntracked(value)) return opaqueBoolean();
  if ($.isArray(value)) return true;
  return value.$traps === proxyTraps && isArray(proxyTarget(value));
}

/**
 * Adds the elements of one of the models' own lists to another, and gives that.
 * @param {any[]} list @param {any[]} items
 */
function extendList(list, items) {
  if ($.splice(list, list.length, 0, items)) return list;
  for (let index = 0; index < items.length; index++) $.define(list, list.length, items[index], PLAIN);
  return list;
}

/** @param {any[]} list @returns {any[]} */
function copyList(list) {
  return extendList([], list);
}

/** CreateListFromArrayLike. The result is opaque if the length is. */
function listFromArrayLike(object) {
  if ($.isUntracked(object)) return object;
  if ($.isDense(object)) return copyList(object);
  const length = lengthOf(requireObject(object));
  if ($.isOpaque(length)) return opaqueResult();
  const list = [];
  for (let index = 0; index < length; index++) $.define(list, index, object[index], PLAIN);
  return list;
}

function speciesConstructor(object, fallback) {
  const constructor = object.constructor;
  if ($.isOpaque(constructor) || constructor === undefined) return fallback;
  const species = requireObject(constructor)[symbols.species];
  if ($.isOpaque(species) || species === undefined || species === null) return fallback;
  return requireConstructor(species);
}

/** GetPrototypeFromConstructor. `newTarget` may be undefined, as in a call without `new`. */
function prototypeFor(newTarget, fallback) {
  if (newTarget === undefined || $.isUntracked(newTarget)) return fallback;
  const prototype = newTarget.prototype;
  return !$.isUntracked(prototype) && $.isObject(prototype) ? prototype : fallback;
}
