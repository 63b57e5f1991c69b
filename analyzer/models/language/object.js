// `Object`.

function requirePrototype(value) {
  if ($.isUntracked(value) || value === null || $.isObject(value)) return value;
  throw typeError(`Object prototype may only be an Object or null: ${describeValue(value)}`);
}

function setPrototypeOrThrow(object, prototype) {
  if (!setPrototypeOf(object, prototype)) throw typeError("Cannot set the prototype of this object");
}

function defineProperties(object, properties) {
  const source = toObject(properties);
  if ($.isUntracked(object)) return object;
  if ($.isUntracked(source)) {
    blurObject(object, "a property that an opaque value describes");
    return object;
  }
  const keys = ownKeys(source);
  const changes = [];
  for (let index = 0; index < keys.length; index++) {
    const key = keys[index];
    if (isEnumerable(source, key)) append(changes, { $key: key, $descriptor: toDescriptor(source[key]) });
  }
  for (let index = 0; index < changes.length; index++) {
    defineOrThrow(object, changes[index].$key, changes[index].$descriptor);
  }
  return object;
}

/** @param {boolean} withKeys Whether to give entries, or values only. */
function ownValues(value, withKeys) {
  const object = toObject(value);
  if ($.isUntracked(object)) return opaqueResult();
  const keys = ownKeys(object);
  const found = [];
  for (let index = 0; index < keys.length; index++) {
    const key = keys[index];
    if (typeof key === "string" && ($.attributes(object, key) === PLAIN || isEnumerable(object, key))) {
      $.define(found, found.length, withKeys ? [key, object[key]] : object[key], PLAIN);
    }
  }
  return found;
}

/** @param {"string" | "symbol"} type */
function ownKeysOfType(value, type) {
  const object = toObject(value);
  if ($.isUntracked(object)) return opaqueResult();
  const keys = ownKeys(object);
  const found = [];
  for (let index = 0; index < keys.length; index++) {
    if (typeof keys[index] === type) $.define(found, found.length, keys[index], PLAIN);
  }
  return found;
}

/** The values of `$class` that `Object.prototype.toString` shows. */
const shownClasses = {
  __proto__: null,
  Arguments: "Arguments",
  Boolean: "Boolean",
  Date: "Date",
  Error: "Error",
  Number: "Number",
  RegExp: "RegExp",
  String: "String",
};

/** The tag that `Object.prototype.toString` gives an object with no `Symbol.toStringTag`. */
function builtInTag(object) {
  if (isArray(object)) return "Array";
  if (typeof object === "function") return "Function";
  return shownClasses[object.$class] ?? "Object";
}

/** For `__defineGetter__` and `__defineSetter__`. @param {number} field */
function defineLegacyAccessor(receiver, key, accessor, field) {
  const object = toObject(receiver);
  const callee = toAccessor(requireCallable(accessor));
  const flags = ENUMERABLE | CONFIGURABLE;
  if ($.isUntracked(object)) return;
  defineOrThrow(object, toPropertyKey(key), { $has: flags | field, $flags: flags, $get: callee, $set: callee });
}

/** For `__lookupGetter__` and `__lookupSetter__`. @returns {Descriptor | undefined} */
function lookUpProperty(receiver, name) {
  let object = toObject(receiver);
  const key = toPropertyKey(name);
  for (; !$.isUntracked(object); object = getPrototypeOf(object)) {
    if (object === null) return undefined;
    const property = getOwnProperty(object, key);
    if (property !== undefined) return property;
  }
  return object;
}

/** GroupBy: calls `add(key, value)` for each item. */
function groupItems(items, callback, add) {
  requireCoercible(items);
  requireCallable(callback);
  let index = 0;
  visitRemaining(iterate(items), (value) => add(callback(value, index++), value));
}

const objectConstructor = defineConstructor(
  function Object(value) {
    if (new.target !== undefined && new.target !== objectConstructor) return this;
    return !$.isOpaque(value) && (value === undefined || value === null) ? {} : toObject(value);
  },
  objectPrototype,
  {
    hasOwnProperty(name) {
      const key = typeof name === "string" ? name : toPropertyKey(name);
      if ($.isUntracked(this)) return opaqueBoolean();
      return ownsProperty($.isObject(this) ? this : toObject(this), key);
    },
    isPrototypeOf(value) {
      if ($.isUntracked(value)) return opaqueBoolean();
      return $.isObject(value) && inheritsFrom(value, toObject(this));
    },
    propertyIsEnumerable(name) {
      const key = toPropertyKey(name);
      const object = toObject(this);
      return $.isUntracked(object) ? opaqueBoolean() : isEnumerable(object, key);
    },
    toLocaleString() {
      return this.toString();
    },
    toString() {
      if ($.isUntracked(this)) return opaqueResult($.anyString());
      if (this === undefined) return "[object Undefined]";
      if (this === null) return "[object Null]";
      // A string's wrapper is costly to make, and its prototype has the same tags.
      const object = typeof this === "string" ? intrinsics["%String.prototype%"] : toObject(this);
      if ($.isUntracked(object)) return opaqueResult($.anyString());
      const fallback = builtInTag(object);
      const tag = object[symbols.toStringTag];
      return `[object ${!$.isUntracked(tag) && typeof tag === "string" ? tag : fallback}]`;
    },
    valueOf() {
      return toObject(this);
    },
    __defineGetter__(key, getter) {
      defineLegacyAccessor(this, key, getter, HAS_GETTER);
    },
    __defineSetter__(key, setter) {
      defineLegacyAccessor(this, key, setter, HAS_SETTER);
    },
    __lookupGetter__(key) {
      return lookUpProperty(this, key)?.$get;
    },
    __lookupSetter__(key) {
      return lookUpProperty(this, key)?.$set;
    },
    get __proto__() {
      return getPrototypeOf(toObject(this));
    },
    set __proto__(prototype) {
      if ($.isUntracked(requireCoercible(this)) || !$.isObject(this)) return;
      if ($.isUntracked(prototype) || prototype === null || $.isObject(prototype)) {
        setPrototypeOrThrow(this, prototype);
      }
    },
  },
  {
    assign(value, ...sources) {
      const target = toObject(value);
      for (let position = 0; position < sources.length; position++) {
        const item = sources[position];
        if (!$.isUntracked(item) && (item === undefined || item === null)) continue;
        const source = toObject(item);
        if ($.isUntracked(source)) {
          blurObject(target, "a property that is copied from an opaque value");
          continue;
        }
        const keys = ownKeys(source);
        for (let index = 0; index < keys.length; index++) {
          const key = keys[index];
          if ($.attributes(source, key) === PLAIN || isEnumerable(source, key)) target[key] = source[key];
        }
      }
      return target;
    },
    create(prototype, properties) {
      const object = $.isUntracked(prototype)
        ? openObject("a property of an opaque prototype")
        : $.create(requirePrototype(prototype));
      return properties === undefined ? object : defineProperties(object, properties);
    },
    defineProperties(object, properties) {
      return defineProperties(requireObject(object), properties);
    },
    defineProperty(object, key, attributes) {
      if (!$.isUntracked(object)) defineOrThrow(requireObject(object), toPropertyKey(key), toDescriptor(attributes));
      return object;
    },
    entries(object) {
      return ownValues(object, true);
    },
    freeze(object) {
      if (!$.isUntracked(object) && $.isObject(object)) setIntegrity(object, true);
      return object;
    },
    fromEntries(entries) {
      if ($.isUntracked(entries)) return opaqueResult();
      const object = {};
      visitRemaining(iterate(requireCoercible(entries)), (entry) => {
        if ($.isUntracked(entry)) return blurObject(object, "a property that an opaque value describes");
        const key = requireObject(entry)[0];
        const value = entry[1];
        if ($.isChosen(key) && typeof key === "string") addChosenEntry(object, key, value);
        else $.define(object, toPropertyKey(key), value, PLAIN);
      });
      return object;
    },
    getOwnPropertyDescriptor(value, key) {
      const object = toObject(value);
      return $.isUntracked(object) ? opaqueResult() : fromDescriptor(getOwnProperty(object, toPropertyKey(key)));
    },
    getOwnPropertyDescriptors(value) {
      const object = toObject(value);
      if ($.isUntracked(object)) return opaqueResult();
      const keys = ownKeys(object);
      const descriptors = {};
      for (let index = 0; index < keys.length; index++) {
        const descriptor = fromDescriptor(getOwnProperty(object, keys[index]));
        if (descriptor !== undefined) $.define(descriptors, keys[index], descriptor, PLAIN);
      }
      return descriptors;
    },
    getOwnPropertyNames(object) {
      return ownKeysOfType(object, "string");
    },
    getOwnPropertySymbols(object) {
      return ownKeysOfType(object, "symbol");
    },
    getPrototypeOf(object) {
      return getPrototypeOf(toObject(object));
    },
    groupBy(items, callback) {
      const groups = $.create(null);
      groupItems(items, callback, (name, value) => append((groups[toPropertyKey(name)] ??= []), value));
      return $.isUntracked(items) ? opaqueResult() : groups;
    },
    hasOwn(value, key) {
      const object = toObject(value);
      return $.isUntracked(object) ? opaqueBoolean() : ownsProperty(object, toPropertyKey(key));
    },
    is(first, second) {
      return $.sameValue(first, second);
    },
    isExtensible(object) {
      return $.isUntracked(object) ? opaqueBoolean() : $.isObject(object) && isExtensible(object);
    },
    isFrozen(object) {
      return $.isUntracked(object) ? opaqueBoolean() : !$.isObject(object) || hasIntegrity(object, true);
    },
    isSealed(object) {
      return $.isUntracked(object) ? opaqueBoolean() : !$.isObject(object) || hasIntegrity(object, false);
    },
    keys(value) {
      const object = toObject(value);
      return $.isUntracked(object) ? opaqueResult() : ownEnumerableKeys(object);
    },
    preventExtensions(object) {
      if ($.isUntracked(object) || !$.isObject(object) || preventExtensions(object)) return object;
      throw typeError("Cannot prevent extensions");
    },
    seal(object) {
      if (!$.isUntracked(object) && $.isObject(object)) setIntegrity(object, false);
      return object;
    },
    setPrototypeOf(object, prototype) {
      requireCoercible(object);
      requirePrototype(prototype);
      if (!$.isUntracked(object) && $.isObject(object)) setPrototypeOrThrow(object, prototype);
      return object;
    },
    values(object) {
      return ownValues(object, false);
    },
  },
);
setLength(objectConstructor.assign, 2);
const objectToString = objectPrototype.toString;
