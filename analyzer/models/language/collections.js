// `Map`, `Set`, `WeakMap`, `WeakSet` and `WeakRef`. hooks.d.ts describes their slots. Entries keep their index for
// good, so an iterator is just an index.

/** @param {string} name */
function setUpCollection(collection, name, iterable) {
  const isMap = name === "Map" || name === "WeakMap";
  collection.$class = name;
  collection.$keys = [];
  if (isMap) collection.$values = [];
  collection.$size = 0;
  if ($.isOpaque(iterable)) return blurCollection(collection);
  if (iterable === undefined || iterable === null) return;
  const add = requireCallable(isMap ? collection.set : collection.add);
  visitRemaining(iterate(iterable), (item) => {
    if (isMap) $.call(add, collection, requireObject(item)[0], item[1]);
    else $.call(add, collection, item);
  });
}

/** Marks a collection that may have entries beyond those in `$keys`. */
function blurCollection(collection) {
  collection.$blurred = true;
}

/** The index of a key, or -1. An unknown key forks on each entry that it may be, and on the miss. */
function findEntry(collection, key) {
  return indexIn(collection.$keys, key);
}

/** @param {string} name The receiver's class. */
function getEntry(map, name, key) {
  if (!requireClass(map, name) || $.isUntracked(key)) return opaqueResult();
  const index = findEntry(map, key);
  if (index >= 0) return $.ownValue(map.$values, index);
  return map.$blurred ? opaqueResult() : undefined;
}

/** @param {string} name */
function hasEntry(collection, name, key) {
  if (!requireClass(collection, name) || $.isUntracked(key)) return opaqueBoolean();
  return findEntry(collection, key) >= 0 || (collection.$blurred === true && opaqueBoolean());
}

/** @param {string} name */
function putEntry(collection, name, key, value) {
  if (!requireClass(collection, name)) return collection;
  if ($.isUntracked(key)) {
    blurCollection(collection);
    return collection;
  }
  if (name[0] === "W") requireWeakKey(key);
  const keys = collection.$keys;
  let index = findEntry(collection, key);
  if (index < 0) {
    index = keys.length;
    $.define(keys, index, $.isKnown(key) && key === 0 ? 0 : key, PLAIN);
    collection.$size++;
  }
  if (collection.$values !== undefined) $.define(collection.$values, index, value, PLAIN);
  return collection;
}

/** @param {string} name */
function deleteEntry(collection, name, key) {
  if (!requireClass(collection, name)) return opaqueBoolean();
  if ($.isUntracked(key)) {
    blurCollection(collection);
    return opaqueBoolean();
  }
  const index = $.split(findEntry(collection, key));
  if (index < 0) return collection.$blurred === true && opaqueBoolean();
  $.remove(collection.$keys, index);
  if (collection.$values !== undefined) $.remove(collection.$values, index);
  collection.$size--;
  return true;
}

/** @param {string} name */
function clearEntries(collection, name) {
  if (!requireClass(collection, name)) return;
  const used = collection.$keys.length;
  collection.$keys = newArray(used);
  if (collection.$values !== undefined) collection.$values = newArray(used);
  collection.$size = 0;
  collection.$blurred = undefined;
}

/** @param {string} name */
function countEntries(collection, name) {
  const known = requireClass(collection, name) && !collection.$blurred;
  return known ? collection.$size : opaqueResult($.anyNumber(0, 2 ** 24, true));
}

/** @param {string} name */
function visitEntries(collection, name, callback, receiver) {
  const tracked = requireClass(collection, name);
  requireCallable(callback);
  for (let index = 0; tracked && index < collection.$keys.length; index++) {
    if (!$.hasOwn(collection.$keys, index)) continue;
    const key = $.ownValue(collection.$keys, index);
    $.call(callback, receiver, name === "Map" ? $.ownValue(collection.$values, index) : key, key, collection);
  }
  if ((!tracked || collection.$blurred) && opaqueBoolean()) {
    $.call(callback, receiver, opaqueResult(), opaqueResult(), collection);
  }
}

function advanceEntries(iterator) {
  const collection = iterator.$source;
  const keys = collection.$keys;
  while (iterator.$index < keys.length) {
    const index = iterator.$index++;
    if (!$.hasOwn(keys, index)) continue;
    if (iterator.$kind === "keys") return $.ownValue(keys, index);
    const value = $.ownValue(collection.$values ?? keys, index);
    return iterator.$kind === "values" ? value : [$.ownValue(keys, index), value];
  }
  return collection.$blurred ? advanceOpaque(iterator) : finishCursor(iterator);
}

// Each has a function of its own, by which `next` tells its instances.
const mapIteratorPrototype = defineIterator("%MapIteratorPrototype%", "Map Iterator", (it) => advanceEntries(it));
const setIteratorPrototype = defineIterator("%SetIteratorPrototype%", "Set Iterator", advanceEntries);

/** @param {"Map" | "Set"} name @param {"keys" | "values" | "entries"} kind */
function iterateEntries(collection, name, kind) {
  if (!requireClass(collection, name)) return opaqueResult();
  const iterator = newIterator(name === "Map" ? mapIteratorPrototype : setIteratorPrototype);
  iterator.$source = collection;
  iterator.$index = 0;
  iterator.$kind = kind;
  return iterator;
}

function requireWeakKey(key) {
  if ($.isOpaque(key) || $.isObject(key) || (typeof key === "symbol" && registryKey(key) === undefined)) return key;
  throw typeError(`Invalid value used as a weak key: ${describeValue(key)}`);
}

const mapConstructor = defineClass(
  class Map {
    constructor(entries = undefined) {
      setUpCollection(this, "Map", entries);
    }
    static groupBy(items, callback) {
      const groups = new Map();
      groupItems(items, callback, (key, value) => {
        const group = getEntry(groups, "Map", key);
        if ($.isUntracked(group)) blurCollection(groups);
        else if (group === undefined) putEntry(groups, "Map", key, [value]);
        else append(group, value);
      });
      return groups;
    }
    clear() {
      clearEntries(this, "Map");
    }
    delete(key) {
      return deleteEntry(this, "Map", key);
    }
    entries() {
      return iterateEntries(this, "Map", "entries");
    }
    forEach(callback, receiver = undefined) {
      visitEntries(this, "Map", callback, receiver);
    }
    get(key) {
      return getEntry(this, "Map", key);
    }
    has(key) {
      return hasEntry(this, "Map", key);
    }
    keys() {
      return iterateEntries(this, "Map", "keys");
    }
    set(key, value) {
      return putEntry(this, "Map", key, value);
    }
    get size() {
      return countEntries(this, "Map");
    }
    values() {
      return iterateEntries(this, "Map", "values");
    }
  },
);
defineAlias(mapConstructor.prototype, symbols.iterator, "entries");
defineSpecies(mapConstructor);

const setConstructor = defineClass(
  class Set {
    constructor(values = undefined) {
      setUpCollection(this, "Set", values);
    }
    add(value) {
      return putEntry(this, "Set", value, undefined);
    }
    clear() {
      clearEntries(this, "Set");
    }
    delete(value) {
      return deleteEntry(this, "Set", value);
    }
    entries() {
      return iterateEntries(this, "Set", "entries");
    }
    forEach(callback, receiver = undefined) {
      visitEntries(this, "Set", callback, receiver);
    }
    has(value) {
      return hasEntry(this, "Set", value);
    }
    get size() {
      return countEntries(this, "Set");
    }
    values() {
      return iterateEntries(this, "Set", "keys");
    }
  },
);
defineAlias(setConstructor.prototype, "keys", "values");
defineAlias(setConstructor.prototype, symbols.iterator, "values");
defineSpecies(setConstructor);

defineClass(
  class WeakMap {
    constructor(entries = undefined) {
      setUpCollection(this, "WeakMap", entries);
    }
    delete(key) {
      return deleteEntry(this, "WeakMap", key);
    }
    get(key) {
      return getEntry(this, "WeakMap", key);
    }
    has(key) {
      return hasEntry(this, "WeakMap", key);
    }
    set(key, value) {
      return putEntry(this, "WeakMap", key, value);
    }
  },
);

defineClass(
  class WeakSet {
    constructor(values = undefined) {
      setUpCollection(this, "WeakSet", values);
    }
    add(value) {
      return putEntry(this, "WeakSet", value, undefined);
    }
    delete(value) {
      return deleteEntry(this, "WeakSet", value);
    }
    has(value) {
      return hasEntry(this, "WeakSet", value);
    }
  },
);

defineClass(
  class WeakRef {
    constructor(target) {
      this.$class = "WeakRef";
      this.$referent = requireWeakKey(target);
    }
    deref() {
      if (this.$class === undefined && $.isObject(this) && $.getPrototype(this) === WeakRef.prototype) {
        return $.opaque("a weak reference that was made before the snapshot");
      }
      return requireClass(this, "WeakRef") ? this.$referent : opaqueResult();
    }
  },
);
