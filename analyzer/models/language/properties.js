// The standard's internal methods on any object, proxies and other exotic objects included. Keys have been through
// `toPropertyKey`, and objects are tracked, unless a function says otherwise.

const HAS_VALUE = 16;
const HAS_GETTER = 32;
const HAS_SETTER = 64;
/** The fields of a complete descriptor. */
const DATA_FIELDS = PLAIN | HAS_VALUE;
const ACCESSOR_FIELDS = ENUMERABLE | CONFIGURABLE | HAS_GETTER | HAS_SETTER;

/** It also takes an untracked value. */
function getPrototypeOf(object) {
  if ($.isUntracked(object)) return opaqueResult();
  return object.$traps === proxyTraps ? proxyGetPrototypeOf(object) : $.getPrototype(object);
}

/** It also takes untracked values. @returns {boolean} */
function setPrototypeOf(object, prototype) {
  if ($.isUntracked(object)) return true;
  if (object.$traps === proxyTraps) return proxySetPrototypeOf(object, prototype);
  if ($.isUntracked(prototype)) {
    $.open(object, "a property of an opaque prototype");
    return true;
  }
  if ($.getPrototype(object) === prototype) return true;
  if (!$.isExtensible(object) || object === objectPrototype) return false;
  for (let current = prototype; !$.isUntracked(current) && current !== null; current = $.getPrototype(current)) {
    if (current === object) return false;
  }
  $.setPrototype(object, prototype);
  return true;
}

/** @returns {boolean} */
function isExtensible(object) {
  return object.$traps === proxyTraps ? proxyIsExtensible(object) : $.isExtensible(object);
}

/** @returns {boolean} */
function preventExtensions(object) {
  if (object.$traps === proxyTraps) return proxyPreventExtensions(object);
  $.preventExtensions(object);
  return true;
}

/** The names that an exotic object other than a proxy adds to its own. @returns {string[] | undefined} */
function trappedKeys(object) {
  const holder = $.trapHolder(object);
  return holder?.$traps.keys?.(holder, object);
}

/** @returns {any[]} */
function ownKeys(object) {
  if (object.$traps === proxyTraps) return proxyOwnKeys(object);
  const trapped = trappedKeys(object);
  return trapped === undefined ? $.ownKeys(object) : extendList(copyList(trapped), $.ownKeys(object));
}

/** What `Object.keys` gives. @returns {string[]} */
function ownEnumerableKeys(object) {
  if ($.trapHolder(object) === undefined) return $.enumerableKeys(object);
  const keys = ownKeys(object);
  const found = [];
  for (let index = 0; index < keys.length; index++) {
    const key = keys[index];
    if (typeof key === "string" && isEnumerable(object, key)) $.define(found, found.length, key, PLAIN);
  }
  return found;
}

/** The attributes of an own property, or -1. @returns {Attributes} */
function ownAttributes(object, key) {
  if (object.$traps === proxyTraps) return proxyGetOwnProperty(object, key)?.$flags ?? -1;
  const attributes = $.attributes(object, key);
  if (attributes >= 0) return attributes;
  const trapped = trappedKeys(object);
  return trapped !== undefined && indexIn(trapped, key) >= 0 ? PLAIN : -1;
}

/** @returns {boolean} */
function ownsProperty(object, key) {
  return $.trapHolder(object) === undefined ? $.hasOwn(object, key) : ownAttributes(object, key) >= 0;
}

/** Whether it is an own enumerable property. */
function isEnumerable(object, key) {
  const attributes = ownAttributes(object, key);
  return attributes >= 0 && ($.split(attributes) & ENUMERABLE) !== 0;
}

/** The first index of a value in one of the models' own lists, by SameValueZero, or -1. @param {any[]} list */
function indexIn(list, value) {
  for (let index = $.scan(list, value, 0); index >= 0; index = $.scan(list, value, index + 1)) {
    if ($.hasOwn(list, index) && sameValueZero(list[index], value)) return index;
  }
  return -1;
}

/** @returns {Descriptor | undefined} */
function getOwnProperty(object, key) {
  if (object.$traps === proxyTraps) return proxyGetOwnProperty(object, key);
  const attributes = $.split(ownAttributes(object, key));
  if (attributes < 0) return undefined;
  if (!$.isKnown(attributes)) return dataDescriptor($.ownValue(object, key), PLAIN);
  if (attributes & ACCESSOR) {
    const flags = attributes & (ENUMERABLE | CONFIGURABLE);
    return { $has: ACCESSOR_FIELDS, $flags: flags, $get: $.ownValue(object, key), $set: $.ownSetter(object, key) };
  }
  return dataDescriptor($.hasOwn(object, key) ? $.ownValue(object, key) : object[key], attributes);
}

/** @param {Attributes} flags @returns {Descriptor} */
function dataDescriptor(value, flags) {
  return { $has: DATA_FIELDS, $flags: flags, $value: value };
}

/** ToPropertyDescriptor. It also takes an untracked value. @returns {Descriptor} */
function toDescriptor(object) {
  if ($.isUntracked(object)) return dataDescriptor(opaqueResult(), PLAIN);
  if (!$.isObject(object)) throw typeError(`Property description must be an object: ${describeValue(object)}`);
  /** @type {Descriptor} */
  const descriptor = { $has: 0, $flags: 0 };
  if ("enumerable" in object) readFlag(descriptor, ENUMERABLE, object.enumerable);
  if ("configurable" in object) readFlag(descriptor, CONFIGURABLE, object.configurable);
  if ("value" in object) {
    descriptor.$has |= HAS_VALUE;
    descriptor.$value = object.value;
  }
  if ("writable" in object) readFlag(descriptor, WRITABLE, object.writable);
  if ("get" in object) {
    descriptor.$has |= HAS_GETTER;
    descriptor.$get = toAccessor(object.get);
  }
  if ("set" in object) {
    descriptor.$has |= HAS_SETTER;
    descriptor.$set = toAccessor(object.set);
  }
  if (descriptor.$has & (HAS_GETTER | HAS_SETTER) && descriptor.$has & (HAS_VALUE | WRITABLE)) {
    throw typeError("Invalid property descriptor. Cannot both specify accessors and a value or writable attribute");
  }
  return descriptor;
}

/** An opaque flag counts as true, which forbids least. @param {Descriptor} descriptor @param {number} bit */
function readFlag(descriptor, bit, value) {
  descriptor.$has |= bit;
  if ($.isOpaque(value) || value) descriptor.$flags |= bit;
}

function toAccessor(value) {
  if ($.isUntracked(value)) return () => opaqueResult();
  return value === undefined ? undefined : requireCallable(value);
}

/** FromPropertyDescriptor. @param {Descriptor | undefined} descriptor */
function fromDescriptor(descriptor) {
  if (descriptor === undefined) return undefined;
  const { $has: has, $flags: flags } = descriptor;
  const object = {};
  if (has & HAS_VALUE) $.define(object, "value", descriptor.$value, PLAIN);
  if (has & WRITABLE) $.define(object, "writable", (flags & WRITABLE) !== 0, PLAIN);
  if (has & HAS_GETTER) $.define(object, "get", descriptor.$get, PLAIN);
  if (has & HAS_SETTER) $.define(object, "set", descriptor.$set, PLAIN);
  if (has & ENUMERABLE) $.define(object, "enumerable", (flags & ENUMERABLE) !== 0, PLAIN);
  if (has & CONFIGURABLE) $.define(object, "configurable", (flags & CONFIGURABLE) !== 0, PLAIN);
  return object;
}

/** Whether two values differ, where an opaque one gets the benefit of the doubt. */
function differs(first, second) {
  return !$.isOpaque(first) && !$.isOpaque(second) && !$.sameValue(first, second);
}

/**
 * IsCompatiblePropertyDescriptor.
 * @param {boolean} extensible
 * @param {Descriptor} descriptor
 * @param {Descriptor | undefined} current
 */
function isCompatible(extensible, descriptor, current) {
  if (current === undefined) return extensible;
  if (current.$flags & CONFIGURABLE) return true;
  const { $has: has, $flags: flags } = descriptor;
  if ((flags ^ current.$flags) & has & (CONFIGURABLE | ENUMERABLE)) return false;
  if (current.$has === ACCESSOR_FIELDS) {
    if (has & (HAS_VALUE | WRITABLE)) return false;
    if (has & HAS_GETTER && differs(descriptor.$get, current.$get)) return false;
    return !(has & HAS_SETTER && differs(descriptor.$set, current.$set));
  }
  if (has & (HAS_GETTER | HAS_SETTER)) return false;
  if (current.$flags & WRITABLE) return true;
  return !(flags & WRITABLE) && !(has & HAS_VALUE && differs(descriptor.$value, current.$value));
}

/** [[DefineOwnProperty]]. @param {Descriptor} descriptor @returns {boolean} */
function defineOwnProperty(object, key, descriptor) {
  if (object.$traps === proxyTraps) return proxyDefineOwnProperty(object, key, descriptor);
  if (!$.isKnown($.split(key))) {
    if (descriptor.$has & HAS_VALUE) $.define(object, key, descriptor.$value, PLAIN);
    else $.open(object, "an accessor whose name is not known");
    return true;
  }
  if ($.isArray(object)) {
    if (key === "length" && descriptor.$has & HAS_VALUE) return defineArrayLength(object, descriptor);
    if (!($.attributes(object, "length") & WRITABLE) && toArrayIndex(key) >= object.length) return false;
  }
  return ordinaryDefine(object, key, descriptor);
}

/** The array index that a key spells, or -1. */
function toArrayIndex(key) {
  if (typeof key === "symbol") return -1;
  const index = key >>> 0;
  return `${index}` === `${key}` && index !== 2 ** 32 - 1 ? index : -1;
}

/** @param {Descriptor} descriptor */
function ordinaryDefine(object, key, descriptor) {
  // What an open object may have is taken to be configurable.
  const attributes = $.attributes(object, key);
  const current = $.isOpaque(attributes) || attributes < 0 ? undefined : getOwnProperty(object, key);
  if (!isCompatible($.isExtensible(object), descriptor, current)) return false;
  const has = descriptor.$has;
  const flags = descriptor.$flags | ((current?.$flags ?? 0) & ~has);
  if (has & (HAS_GETTER | HAS_SETTER) || (current?.$has === ACCESSOR_FIELDS && !(has & (HAS_VALUE | WRITABLE)))) {
    const getter = has & HAS_GETTER ? descriptor.$get : current?.$get;
    const setter = has & HAS_SETTER ? descriptor.$set : current?.$set;
    $.define(object, key, getter, (flags & ~WRITABLE) | ACCESSOR, setter);
  } else {
    $.define(object, key, has & HAS_VALUE ? descriptor.$value : current?.$value, flags);
  }
  return true;
}

/** @returns {number} */
function toArrayLength(value) {
  if ($.isOpaque(value)) return opaqueResult($.anyNumber(0, 2 ** 32 - 1, true));
  // The standard converts an object twice.
  const first = $.isObject(value) ? value >>> 0 : undefined;
  const length = +value;
  const isValid = $.isInteger(length) && length >= 0 && length < 2 ** 32 && (first === undefined || first === length);
  if (!isValid) throw rangeError("Invalid array length");
  return $.isKnown(length) ? length + 0 : length;
}

/** ArraySetLength. @param {any[]} array @param {Descriptor} descriptor */
function defineArrayLength(array, descriptor) {
  const wanted = toArrayLength(descriptor.$value);
  const change = { $has: descriptor.$has, $flags: descriptor.$flags, $value: wanted };
  if (!isCompatible(true, change, getOwnProperty(array, "length"))) return false;
  if ($.isKnown(wanted) && wanted < array.length) {
    // An element that cannot be deleted stops the truncation.
    const keys = $.ownKeys(array);
    for (let position = 0; position < keys.length; position++) {
      const index = toArrayIndex(keys[position]);
      if (index >= change.$value && !($.attributes(array, index) & CONFIGURABLE)) change.$value = index + 1;
    }
  }
  ordinaryDefine(array, "length", change);
  return change.$value === wanted;
}

/** @type {Hooks["setArrayLength"]} */
function setArrayLength(array, value) {
  const length = toArrayLength(value);
  if ($.isKnown(length)) array.length = length;
  else $.define(array, "length", length, WRITABLE);
}

/** DefinePropertyOrThrow. @param {Descriptor} descriptor */
function defineOrThrow(object, key, descriptor) {
  if (!defineOwnProperty(object, key, descriptor)) throw typeError(`Cannot define property ${describeValue(key)}`);
}

/** CreateDataPropertyOrThrow. It also takes an untracked value, and a number for a key. */
function createDataProperty(object, key, value) {
  if ($.isUntracked(object)) return;
  defineOrThrow(object, typeof key === "number" ? `${key}` : key, dataDescriptor(value, PLAIN));
}

/** [[Set]], also where the receiver is a proxy. @returns {boolean} */
function setProperty(object, key, value, receiver) {
  if ($.isUntracked(receiver)) return $.set(object, key, value, object);
  if (receiver === object) return $.set(object, key, value, object);
  if (object.$traps === proxyTraps) return proxyTraps.set(object, key, value, receiver);
  // The interpreter itself passes a write through a proxy to its target.
  const passes = receiver.$traps === proxyTraps && receiver.$target === object && hasNoDefineTraps(receiver);
  if (passes) return $.set(object, key, value, receiver);
  for (let current = object; !$.isUntracked(current) && current !== null; current = $.getPrototype(current)) {
    if (current.$traps === proxyTraps) return proxyTraps.set(current, key, value, receiver);
    const attributes = $.split($.attributes(current, key));
    if ($.isOpaque(attributes) || attributes < 0) continue;
    if (attributes & ACCESSOR) {
      const setter = $.ownSetter(current, key);
      if (setter !== undefined) $.call(setter, receiver, value);
      return setter !== undefined;
    }
    if (!(attributes & WRITABLE)) return false;
    break;
  }
  if (!$.isObject(receiver)) return false;
  const existing = getOwnProperty(receiver, key);
  if (existing === undefined) return defineOwnProperty(receiver, key, dataDescriptor(value, PLAIN));
  if (!(existing.$flags & WRITABLE)) return false;
  return defineOwnProperty(receiver, key, { $has: HAS_VALUE, $flags: 0, $value: value });
}

/** [[Delete]]. @returns {boolean} */
function deleteProperty(object, key) {
  if (object.$traps === proxyTraps) return proxyTraps.deleteProperty(object, key, object);
  const attributes = $.split($.attributes(object, key));
  if ($.isKnown(attributes) && attributes >= 0 && !(attributes & CONFIGURABLE)) return false;
  return delete object[key];
}

/** SetIntegrityLevel. @param {boolean} frozen */
function setIntegrity(object, frozen) {
  if (!preventExtensions(object)) throw typeError("Cannot prevent extensions");
  const keys = ownKeys(object);
  const isProxy = object.$traps === proxyTraps;
  for (let index = 0; index < keys.length; index++) {
    const key = keys[index];
    if (!$.isKnown(key)) continue;
    if (isProxy) {
      const current = frozen ? getOwnProperty(object, key) : undefined;
      if (frozen && current === undefined) continue;
      const has = current?.$has === DATA_FIELDS ? CONFIGURABLE | WRITABLE : CONFIGURABLE;
      defineOrThrow(object, key, { $has: has, $flags: 0 });
    } else {
      const attributes = $.split($.attributes(object, key));
      if (attributes < 0) continue;
      const kept = attributes & (frozen ? ENUMERABLE | ACCESSOR : ~CONFIGURABLE);
      $.define(object, key, $.ownValue(object, key), kept, $.ownSetter(object, key));
    }
  }
}

/** TestIntegrityLevel. @param {boolean} frozen */
function hasIntegrity(object, frozen) {
  if (isExtensible(object)) return false;
  const keys = ownKeys(object);
  for (let index = 0; index < keys.length; index++) {
    const flags = getOwnProperty(object, keys[index])?.$flags ?? 0;
    if (flags & (frozen ? CONFIGURABLE | WRITABLE : CONFIGURABLE)) return false;
  }
  return true;
}

/** @type {Hooks["copyProperties"]} */
function copyProperties(target, source, excluded) {
  if ($.isUntracked(source)) return blurObject(target, "a property that is copied from an opaque value");
  if (source === undefined || source === null) return;
  const object = toObject(source);
  if ($.isUntracked(object)) return blurObject(target, "a property that is copied from an opaque value");
  const skipped = [];
  for (let index = 0; index < (excluded?.length ?? 0); index++) append(skipped, toPropertyKey(excluded?.[index]));
  const keys = ownKeys(object);
  for (let index = 0; index < keys.length; index++) {
    const key = keys[index];
    if (excluded !== undefined && indexIn(skipped, key) >= 0) continue;
    if ($.attributes(object, key) === PLAIN || isEnumerable(object, key)) $.define(target, key, object[key], PLAIN);
  }
}

/** @type {Hooks["enumerate"]} */
function enumerate(value) {
  if ($.isUntracked(value)) return opaqueCursor($.anyString());
  if (value === undefined || value === null) return { $done: true };
  const object = toObject(value);
  if ($.isUntracked(object)) return opaqueCursor($.anyString());
  const keys = ownEnumerableKeys(object);
  for (let holder = getPrototypeOf(object); !$.isUntracked(holder) && holder !== null; ) {
    const inherited = holder.$traps === proxyTraps ? ownEnumerableKeys(holder) : $.enumerableKeys(holder);
    for (let index = 0; index < inherited.length; index++) {
      if (!isShadowed(object, holder, inherited[index])) append(keys, inherited[index]);
    }
    holder = getPrototypeOf(holder);
  }
  if ($.trapHolder(object) !== undefined) return { $done: false, $list: keys, $index: 0 };
  return { $done: false, $advance: advanceKeys, $object: object, $keys: keys, $index: 0 };
}

function isShadowed(object, holder, key) {
  for (let current = object; current !== holder && current !== null; current = getPrototypeOf(current)) {
    if (ownsProperty(current, key)) return true;
  }
  return false;
}

/** Skips the keys that have been deleted meanwhile. @param {Cursor} cursor */
function advanceKeys(cursor) {
  const keys = cursor.$keys;
  while (cursor.$index < keys.length) {
    const key = keys[cursor.$index++];
    if (!$.isKnown(key) || key in cursor.$object) return key;
  }
  return finishCursor(cursor);
}
