// The methods of arrays that search, visit or join the elements.

/** Stands in for visiting the elements of an untracked value. */
function visitOpaque(object, callback, receiver) {
  requireCallable(callback);
  if (opaqueBoolean()) $.call(callback, receiver, opaqueResult(), opaqueIndex(0), object);
  return opaqueResult();
}

/** @param {number} least */
function opaqueIndex(least) {
  return opaqueResult($.anyNumber(least, 2 ** 32 - 2, true));
}

/** `find` and its three relatives. @param {1 | -1} direction @param {boolean} wantsIndex */
function findElement(value, predicate, receiver, direction, wantsIndex) {
  const object = toObject(value);
  if ($.isUntracked(object)) return visitOpaque(object, predicate, receiver);
  const length = lengthOf(object);
  requireCallable(predicate);
  for (let count = 0; count < length; count++) {
    const index = direction > 0 ? count : length - count - 1;
    const element = object[index];
    if ($.call(predicate, receiver, element, index, object)) return wantsIndex ? index : element;
  }
  return wantsIndex ? -1 : undefined;
}

/** Whether the predicate gives `wanted` for some element. @param {boolean} wanted */
function someElement(value, predicate, receiver, wanted) {
  const object = toObject(value);
  if ($.isUntracked(object)) return !!visitOpaque(object, predicate, receiver);
  const length = lengthOf(object);
  requireCallable(predicate);
  for (let index = 0; index < length; index++) {
    if (!(index in object)) continue;
    if ($.call(predicate, receiver, object[index], index, object) ? wanted : !wanted) return true;
  }
  return false;
}

/** @param {any[]} initial Empty if there is none. @param {1 | -1} direction */
function reduceElements(value, callback, initial, direction) {
  const object = toObject(value);
  const length = lengthOf(object);
  requireCallable(callback);
  if ($.isUntracked(object)) {
    if (opaqueBoolean()) callback(opaqueResult(), opaqueResult(), opaqueIndex(0), object);
    return opaqueResult();
  }
  let started = initial.length > 0;
  let total = started ? initial[0] : undefined;
  for (let count = 0; count < length; count++) {
    const index = direction > 0 ? count : length - count - 1;
    if (!(index in object)) continue;
    total = started ? callback(total, object[index], index, object) : object[index];
    started = true;
  }
  if (started) return total;
  if ($.isOpaque(length)) return opaqueResult();
  throw typeError("Reduce of empty array with no initial value");
}

/** @param {string} separator @param {(element: any) => string} [convert] */
function joinElements(object, length, separator, convert) {
  // As in browsers, an array that holds itself gives the empty string there.
  const page = $.page();
  const outer = page.$joining;
  for (let link = outer; link !== undefined; link = link.$outer) if (link.$object === object) return "";
  let text = "";
  for (let index = 0; index < length; index++) {
    if (index > 0) text += separator;
    const element = object[index];
    if ($.isOpaque(element)) {
      text += opaqueResult($.anyString());
    } else if (typeof element === "string" && convert === undefined) {
      text += element;
    } else if ($.isObject(element) || (convert !== undefined && element !== undefined && element !== null)) {
      page.$joining = { $object: object, $outer: outer };
      try {
        text += convert === undefined ? `${element}` : convert(element);
      } finally {
        page.$joining = outer;
      }
    } else {
      text += `${element ?? ""}`;
    }
  }
  return text;
}

defineMembers(arrayPrototype, {
  at(position) {
    const object = toObject(this);
    if ($.isUntracked(object) || $.isOpaque(position)) return opaqueResult();
    const length = lengthOf(object);
    const relative = toIntegerOrInfinity(position);
    const index = relative < 0 ? relative + length : relative;
    return index < 0 || index >= length ? undefined : object[index];
  },
  every(predicate, receiver = undefined) {
    return !someElement(this, predicate, receiver, false);
  },
  filter(predicate, receiver = undefined) {
    const object = toObject(this);
    if ($.isUntracked(object)) return visitOpaque(object, predicate, receiver);
    const length = lengthOf(object);
    requireCallable(predicate);
    const constructor = arraySpecies(object);
    const result = constructArray(constructor, 0);
    let next = 0;
    for (let index = 0; index < length; index++) {
      if (!(index in object)) continue;
      const element = object[index];
      if (!$.call(predicate, receiver, element, index, object)) continue;
      if (constructor === undefined) $.define(result, result.length, element, PLAIN);
      else createDataProperty(result, next++, element);
    }
    return result;
  },
  find(predicate, receiver = undefined) {
    return findElement(this, predicate, receiver, 1, false);
  },
  findIndex(predicate, receiver = undefined) {
    return findElement(this, predicate, receiver, 1, true);
  },
  findLast(predicate, receiver = undefined) {
    return findElement(this, predicate, receiver, -1, false);
  },
  findLastIndex(predicate, receiver = undefined) {
    return findElement(this, predicate, receiver, -1, true);
  },
  forEach(callback, receiver = undefined) {
    const object = toObject(this);
    if ($.isUntracked(object)) return void visitOpaque(object, callback, receiver);
    const length = lengthOf(object);
    requireCallable(callback);
    for (let index = 0; index < length; index++) {
      if (index in object) $.call(callback, receiver, object[index], index, object);
    }
  },
  includes(value, from = undefined) {
    const object = toObject(this);
    if ($.isUntracked(object)) return opaqueBoolean();
    const length = lengthOf(object);
    if (length === 0) return false;
    if ($.isUntracked(value) || $.isOpaque(from)) return opaqueBoolean();
    const start = toRelativeIndex(from, length, 0);
    if (start === 0 && $.isDense(object) && object.length === length) return indexIn(object, value) >= 0;
    for (let index = start; index < length; index++) if (sameValueZero(object[index], value)) return true;
    return false;
  },
  indexOf(value, from = undefined) {
    const object = toObject(this);
    if ($.isUntracked(object)) return opaqueIndex(-1);
    const length = lengthOf(object);
    if (length === 0) return -1;
    if ($.isUntracked(value) || $.isOpaque(from)) return opaqueIndex(-1);
    const start = toRelativeIndex(from, length, 0);
    if ($.isKnown(start) && $.isDense(object) && object.length === length) {
      for (let index = $.scan(object, value, start); index >= 0; index = $.scan(object, value, index + 1)) {
        if (object[index] === value) return index;
      }
      return -1;
    }
    for (let index = start; index < length; index++) if (index in object && object[index] === value) return index;
    return -1;
  },
  join(separator) {
    const object = toObject(this);
    if ($.isUntracked(object)) return opaqueResult($.anyString());
    return joinElements(object, lengthOf(object), separator === undefined ? "," : `${separator}`);
  },
  lastIndexOf(value, ...from) {
    const object = toObject(this);
    if ($.isUntracked(object)) return opaqueIndex(-1);
    const length = lengthOf(object);
    if (length === 0) return -1;
    if ($.isUntracked(value)) return opaqueIndex(-1);
    const last = from.length === 0 ? length : toIntegerOrInfinity(from[0]);
    for (let index = last < 0 ? last + length : $.min(last, length - 1); index >= 0; index--) {
      if (index in object && object[index] === value) return index;
    }
    return -1;
  },
  map(callback, receiver = undefined) {
    const object = toObject(this);
    if ($.isUntracked(object)) return visitOpaque(object, callback, receiver);
    const length = lengthOf(object);
    requireCallable(callback);
    const constructor = arraySpecies(object);
    const result = constructArray(constructor, length);
    for (let index = 0; index < length; index++) {
      if (!(index in object)) continue;
      const value = $.call(callback, receiver, object[index], index, object);
      if (constructor === undefined) $.define(result, index, value, PLAIN);
      else createDataProperty(result, index, value);
    }
    return result;
  },
  reduce(callback, ...initial) {
    return reduceElements(this, callback, initial, 1);
  },
  reduceRight(callback, ...initial) {
    return reduceElements(this, callback, initial, -1);
  },
  some(predicate, receiver = undefined) {
    return someElement(this, predicate, receiver, true);
  },
  toLocaleString() {
    const object = toObject(this);
    if ($.isUntracked(object)) return opaqueResult($.anyString());
    return joinElements(object, lengthOf(object), ",", (element) => `${element.toLocaleString()}`);
  },
  toString() {
    const object = toObject(this);
    const join = object.join;
    return $.call($.isUntracked(join) || typeof join === "function" ? join : objectToString, object);
  },
});
