// `Array`, and the methods that make a new array out of parts of others.
//
// The methods work on any object with a `length`. Each first tries a shortcut for a dense array, where one exists.

/** ArrayCreate: an array of holes. @param {number} length @returns {any[]} */
function newArray(length, prototype = arrayPrototype) {
  if (!$.isOpaque(length) && length > 2 ** 32 - 1) throw rangeError("Invalid array length");
  const array = $.createArray(prototype);
  $.define(array, "length", length, WRITABLE);
  return array;
}

/** Checks the length that an array-like object is about to have. @param {number} length */
function requireSafeLength(length) {
  if ($.isKnown(length) && length > MAX_SAFE_INTEGER) throw typeError("Invalid array length");
}

/** The constructor that ArraySpeciesCreate would call, or undefined where the result is a plain array. */
function arraySpecies(object) {
  if ($.isUntracked(object) || !isArray(object)) return undefined;
  let constructor = object.constructor;
  if ($.isObject(constructor)) constructor = constructor[symbols.species] ?? undefined;
  if ($.isOpaque(constructor) || constructor === arrayConstructor || constructor === undefined) return undefined;
  return requireConstructor(constructor);
}

/** @param {any} constructor Undefined for a plain array. @param {number} length */
function constructArray(constructor, length) {
  return constructor === undefined ? newArray(length) : $.construct(constructor, [length], constructor);
}

/** Adds an element to what `constructArray` made. @param {number} index */
function putElement(constructor, array, index, value) {
  if (constructor === undefined) $.define(array, index, value, PLAIN);
  else createDataProperty(array, index, value);
}

/**
 * Copies the elements that are there, and leaves holes for the others.
 * @param {number} to @param {number} from @param {number} count
 */
function copyElements(constructor, array, to, source, from, count) {
  for (let offset = 0; offset < count; offset++) {
    if (from + offset in source) putElement(constructor, array, to + offset, source[from + offset]);
  }
}

/** The elements from `start` to `end`, as a new array. @param {number} start @param {number} end */
function sliceArray(object, start, end) {
  const count = $.max(end - start, 0);
  const constructor = arraySpecies(object);
  if (constructor === undefined && $.isKnown(start) && $.isKnown(end) && $.isDense(object) && end <= object.length) {
    const copy = copyList(object);
    $.splice(copy, 0, start, []);
    copy.length = count;
    return copy;
  }
  const result = constructArray(constructor, count);
  copyElements(constructor, result, 0, object, start, count);
  result.length = count;
  return result;
}

/**
 * Adds elements to a new array, with undefined for holes.
 * @param {any[]} array @param {number} to @param {number} start @param {number} end
 */
function fillFrom(array, to, source, start, end) {
  for (let index = start; index < end; index++) $.define(array, to + index - start, source[index], PLAIN);
}

/** How many elements `splice` and `toSpliced` take out. @param {any[]} values @param {number} available */
function countToRemove(values, available) {
  if (values.length === 0) return 0;
  return values.length === 1 ? available : clampNumber(toIntegerOrInfinity(values[1]), 0, available);
}

/** The arguments of `splice` after the first two. @param {any[]} values */
function itemsToInsert(values) {
  const items = [];
  fillFrom(items, 0, values, 2, values.length);
  return items;
}

function isSpreadable(value) {
  if (!$.isObject(value)) return false;
  const flag = value[symbols.isConcatSpreadable];
  return $.isOpaque(flag) || flag === undefined ? isArray(value) : !!flag;
}

/** FlattenIntoArray, which gives the next free index. @param {number} next @param {number} depth */
function flattenInto(constructor, result, next, source, length, depth, mapper, receiver) {
  for (let index = 0; index < length; index++) {
    if (!(index in source)) continue;
    const element = mapper === undefined ? source[index] : $.call(mapper, receiver, source[index], index, source);
    if (depth > 0 && $.isUntracked(element)) {
      result.$blurred = true;
    } else if (depth > 0 && isArray(element)) {
      next = flattenInto(constructor, result, next, element, lengthOf(element), depth - 1, undefined, undefined);
    } else {
      putElement(constructor, result, next++, element);
    }
  }
  return next;
}

/** @param {number} length @param {number} depth @param {any} [mapper] @param {any} [receiver] */
function flatten(object, length, depth, mapper, receiver) {
  const constructor = arraySpecies(object);
  const result = constructArray(constructor, 0);
  flattenInto(constructor, result, 0, object, length, $.isOpaque(depth) ? 1 : depth, mapper, receiver);
  return result.$blurred || $.isOpaque(depth) ? opaqueResult() : result;
}

/** The receiver of `Array.from` or `Array.of`, as `constructArray` takes it. */
function receiverAsConstructor(value) {
  return !$.isOpaque(value) && value !== arrayConstructor && $.isConstructor(value) ? value : undefined;
}

function arrayFromIterable(constructor, items, method, mapper, receiver) {
  const result = constructor === undefined ? [] : $.construct(constructor, [], constructor);
  const cursor = iterateWith(items, method);
  if (constructor === undefined && mapper === undefined) return stepToEnd(cursor);
  let count = 0;
  visitRemaining(cursor, (value) => {
    putElement(constructor, result, count, mapper === undefined ? value : $.call(mapper, receiver, value, count));
    count++;
  });
  if (cursor.$opaque) return opaqueResult();
  result.length = count;
  return result;
}

const arrayConstructor = defineConstructor(
  function Array(...values) {
    const prototype = prototypeFor(new.target, arrayPrototype);
    if (values.length === 1 && $.isUntracked(values[0])) return opaqueResult();
    if (values.length === 1 && typeof values[0] === "number") return newArray(toArrayLength(values[0]), prototype);
    $.setPrototype(values, prototype);
    return values;
  },
  arrayPrototype,
  {
    concat(...items) {
      const object = toObject(this);
      const constructor = arraySpecies(object);
      const result = constructArray(constructor, 0);
      let next = 0;
      for (let position = -1; position < items.length; position++) {
        const item = position < 0 ? object : items[position];
        if ($.isUntracked(item)) return opaqueResult();
        if (isSpreadable(item)) {
          const length = lengthOf(item);
          requireSafeLength(next + length);
          const copied = constructor === undefined && next === result.length && $.isDense(item);
          if (copied) extendList(result, item);
          else copyElements(constructor, result, next, item, 0, length);
          next += length;
        } else {
          putElement(constructor, result, next++, item);
        }
      }
      result.length = next;
      return result;
    },
    flat(depth = undefined) {
      const object = toObject(this);
      if ($.isUntracked(object)) return opaqueResult();
      return flatten(object, lengthOf(object), depth === undefined ? 1 : toIntegerOrInfinity(depth));
    },
    flatMap(mapper, receiver = undefined) {
      const object = toObject(this);
      if ($.isUntracked(object)) return visitOpaque(object, mapper, receiver);
      return flatten(object, lengthOf(object), 1, requireCallable(mapper), receiver);
    },
    slice(start, end) {
      const object = toObject(this);
      if ($.isUntracked(object)) return opaqueResult();
      const length = lengthOf(object);
      return sliceArray(object, toRelativeIndex(start, length, 0), toRelativeIndex(end, length, length));
    },
    toReversed() {
      const object = toObject(this);
      if ($.isUntracked(object)) return opaqueResult();
      const length = lengthOf(object);
      const result = newArray(length);
      for (let index = 0; index < length; index++) $.define(result, index, object[length - index - 1], PLAIN);
      return result;
    },
    toSpliced(...values) {
      const object = toObject(this);
      if ($.isUntracked(object)) return opaqueResult();
      const length = lengthOf(object);
      const start = toRelativeIndex(values[0], length, 0);
      const removed = countToRemove(values, length - start);
      const items = itemsToInsert(values);
      requireSafeLength(length + items.length - removed);
      const result = newArray(length + items.length - removed);
      fillFrom(result, 0, object, 0, start);
      fillFrom(result, start, items, 0, items.length);
      fillFrom(result, start + items.length, object, start + removed, length);
      return result;
    },
    with(position, value) {
      const object = toObject(this);
      if ($.isUntracked(object) || $.isOpaque(position)) return opaqueResult();
      const length = lengthOf(object);
      const relative = toIntegerOrInfinity(position);
      const index = relative < 0 ? relative + length : relative;
      if (!$.isOpaque(length) && (index < 0 || index >= length)) throw rangeError(`Invalid index: ${relative}`);
      const result = newArray(length);
      fillFrom(result, 0, object, 0, index);
      $.define(result, index, value, PLAIN);
      fillFrom(result, index + 1, object, index + 1, length);
      return result;
    },
  },
  {
    from(items, mapper = undefined, receiver = undefined) {
      if (mapper !== undefined) requireCallable(mapper);
      if ($.isOpaque(items)) return mapper === undefined ? opaqueResult() : visitOpaque(undefined, mapper, receiver);
      const constructor = receiverAsConstructor(this);
      const method = getMethod(requireCoercible(items), symbols.iterator);
      if ($.isUntracked(method) || method !== undefined) {
        return arrayFromIterable(constructor, items, method, mapper, receiver);
      }
      const source = toObject(items);
      const length = lengthOf(source);
      const result = constructArray(constructor, length);
      for (let index = 0; index < length; index++) {
        const value = source[index];
        putElement(constructor, result, index, mapper === undefined ? value : $.call(mapper, receiver, value, index));
      }
      result.length = length;
      return result;
    },
    isArray(value) {
      return isArray(value);
    },
    of(...items) {
      const constructor = receiverAsConstructor(this);
      if (constructor === undefined) return items;
      const result = constructArray(constructor, items.length);
      copyElements(constructor, result, 0, items, 0, items.length);
      result.length = items.length;
      return result;
    },
  },
);
setLength(arrayConstructor, 1);
setLength(arrayPrototype.concat, 1);
setLength(arrayPrototype.toSpliced, 2);
defineSpecies(arrayConstructor);

$.define(
  arrayPrototype,
  symbols.unscopables,
  {
    __proto__: null,
    at: true,
    copyWithin: true,
    entries: true,
    fill: true,
    find: true,
    findIndex: true,
    findLast: true,
    findLastIndex: true,
    flat: true,
    flatMap: true,
    includes: true,
    keys: true,
    toReversed: true,
    toSorted: true,
    toSpliced: true,
    values: true,
  },
  CONFIGURABLE,
);
