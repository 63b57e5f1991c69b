// The iteration protocol, for lowered code and for the models.

/** `{ value, done }`. @param {boolean} done */
function iteratorResult(value, done) {
  return { value, done };
}

/** @type {Hooks["append"]} */
function append(array, ...value) {
  if (value.length === 0) array.length++;
  else $.define(array, array.length, value[0], PLAIN);
}

// The browser's catalogue knows it by its path from the global object.
const iteratorPrototype = definePrototype("Iterator.prototype", objectPrototype, undefined, {
  [symbols.iterator]() {
    return this;
  },
});

const asyncIteratorPrototype = definePrototype("%AsyncIteratorPrototype%", objectPrototype, undefined, {
  [symbols.asyncIterator]() {
    return this;
  },
});

/**
 * Defines a kind of built-in iterator, and gives its prototype. An instance is a cursor too: `advance` gives its
 * next value, or sets its `$done`. Make one with `newIterator`, and keep its state in slots.
 * @param {string} name Like `%MapIteratorPrototype%`.
 * @param {string} tag Like `Map Iterator`.
 * @param {(iterator: any) => any} advance
 */
function defineIterator(name, tag, advance) {
  const prototype = definePrototype(name, iteratorPrototype, tag, {
    next() {
      if ($.isUntracked(this)) return opaqueResult();
      if (this.$advance !== advance) {
        // A recorded iterator has lost its position.
        if ($.isObject(this) && this.$advance === undefined && $.getPrototype(this) === prototype) {
          return $.opaque("an iterator that was made before the snapshot");
        }
        throw typeError(`next method called on incompatible receiver ${describeValue(this)}`);
      }
      const value = this.$done ? undefined : advance(this);
      return { value, done: this.$done };
    },
  });
  prototype.$advanceInstance = advance;
  prototype.next.$advances = advance;
  return prototype;
}

function newIterator(prototype) {
  const iterator = $.create(prototype);
  iterator.$advance = prototype.$advanceInstance;
  iterator.$done = false;
  return iterator;
}

const arrayIteratorPrototype = defineIterator("%ArrayIteratorPrototype%", "Array Iterator", (iterator) => {
  const index = iterator.$index;
  const source = iterator.$source;
  const length = lengthOf(source);
  if ($.isOpaque(length)) return advanceOpaque(iterator);
  if (index >= length) return finishCursor(iterator);
  iterator.$index = index + 1;
  if (iterator.$kind === "keys") return index;
  return iterator.$kind === "values" ? source[index] : [index, source[index]];
});
const arrayIteratorNext = arrayIteratorPrototype.next;

/** An iterator over anything with a `length`. @param {"keys" | "values" | "entries"} kind */
function newArrayIterator(source, kind) {
  const iterator = newIterator(arrayIteratorPrototype);
  iterator.$source = source;
  iterator.$index = 0;
  iterator.$kind = kind;
  return iterator;
}

defineMembers(arrayPrototype, {
  entries() {
    return newArrayIterator(toObject(this), "entries");
  },
  keys() {
    return newArrayIterator(toObject(this), "keys");
  },
  values() {
    return newArrayIterator(toObject(this), "values");
  },
});
defineAlias(arrayPrototype, symbols.iterator, "values");
const arrayValues = arrayPrototype.values;
intrinsics["%Array.prototype.values%"] = arrayValues;

/** @param {Cursor} cursor */
function finishCursor(cursor) {
  cursor.$done = true;
  return undefined;
}

/** Gives one opaque element or none. That one stands for them all. @param {Cursor} cursor */
function advanceOpaque(cursor) {
  const reason = "an element of an opaque value";
  if (cursor.$sampled || !$.maybe(reason)) return finishCursor(cursor);
  cursor.$sampled = true;
  return cursor.$like === undefined ? $.opaque(reason) : $.opaque(reason, cursor.$like);
}

/**
 * A cursor over elements of which nothing is known.
 * @param {any} [like] The set that they lie in.
 * @returns {Cursor}
 */
function opaqueCursor(like) {
  return { $done: false, $advance: advanceOpaque, $opaque: true, $like: like };
}

/** @type {Hooks["iterate"]} */
function iterate(iterable) {
  if ($.isOpaque(iterable)) return opaqueCursor();
  return iterateWith(iterable, iterable?.[symbols.iterator]);
}

/** GetIteratorFromMethod. @returns {Cursor} */
function iterateWith(iterable, method) {
  if ($.isUntracked(method)) return opaqueCursor();
  if (method === arrayValues && $.isArray(iterable) && arrayIteratorPrototype.next === arrayIteratorNext) {
    return { $done: false, $list: iterable, $index: 0 };
  }
  if (typeof method !== "function") throw typeError(`${describeValue(iterable)} is not iterable`);
  const iterator = $.call(method, iterable);
  if ($.isUntracked(iterator)) return opaqueCursor();
  const next = requireObject(iterator).next;
  if ($.isUntracked(next)) return opaqueCursor();
  const direct = next.$advances !== undefined && next.$advances === iterator.$advance;
  return { $done: false, $iterator: iterator, $next: next, $advance: direct ? advanceBuiltIn : advanceIterator };
}

/** Steps a built-in iterator without making a result object. @param {Cursor} cursor */
function advanceBuiltIn(cursor) {
  const iterator = cursor.$iterator;
  cursor.$done = true;
  if (iterator.$done) return undefined;
  const value = iterator.$advance(iterator);
  cursor.$done = iterator.$done;
  return value;
}

/** @param {Cursor} cursor */
function advanceIterator(cursor) {
  cursor.$done = true;
  const result = $.call(cursor.$next, cursor.$iterator);
  if ($.isUntracked(result)) {
    cursor.$done = false;
    cursor.$opaque = true;
    return advanceOpaque(cursor);
  }
  checkResult(result);
  if (result.done) return undefined;
  const value = result.value;
  cursor.$done = false;
  return value;
}

/** @type {Hooks["step"]} */
function step(cursor) {
  if (cursor.$done) return undefined;
  const list = cursor.$list;
  if (list === undefined) return /** @type {any} */ (cursor).$advance(cursor);
  const index = cursor.$index;
  if (index < list.length) {
    cursor.$index = index + 1;
    return list[index];
  }
  cursor.$done = true;
  return undefined;
}

/** @type {Hooks["stepToEnd"]} */
function stepToEnd(cursor) {
  const values = [];
  appendRemaining(values, cursor);
  return values;
}

/** @param {any[]} array @param {Cursor} cursor */
function appendRemaining(array, cursor) {
  if (cursor.$opaque) return blurArray(array, "the elements of an opaque value");
  if (cursor.$index === 0 && !cursor.$done && $.isDense(cursor.$list)) {
    extendList(array, cursor.$list);
    return finishCursor(cursor);
  }
  for (let value = step(cursor); !cursor.$done; value = step(cursor)) $.define(array, array.length, value, PLAIN);
}

/** Gives an array any number of further, opaque elements. @param {any[]} array @param {string} reason */
function blurArray(array, reason) {
  const least = $.isKnown(array.length) ? array.length : 0;
  $.open(array, reason);
  $.define(array, "length", $.opaque(reason, $.anyNumber(least, 2 ** 32 - 1, true)), WRITABLE);
}

/** @type {Hooks["appendAll"]} */
function appendAll(array, iterable) {
  appendRemaining(array, iterate(iterable));
}

/** The values of an iterable, as a new array. */
function iterableToList(iterable) {
  return stepToEnd(iterate(iterable));
}

/** Visits the remaining values, and closes the iterator if `visit` throws. @param {Cursor} cursor */
function visitRemaining(cursor, visit) {
  for (let value = step(cursor); !cursor.$done; value = step(cursor)) {
    try {
      visit(value);
    } catch (error) {
      closeCursor(cursor, true);
      throw error;
    }
  }
}

/** @type {Hooks["closeCursor"]} */
function closeCursor(cursor, quietly) {
  if (cursor.$done) return;
  cursor.$done = true;
  const iterator = cursor.$iterator;
  if (iterator === undefined) return;
  try {
    const method = getMethod(iterator, "return");
    if ($.isUntracked(method) || method === undefined) return;
    const result = $.call(method, iterator);
    if (!quietly) checkResult(result);
  } catch (error) {
    if (!quietly) throw error;
  }
}

/** @type {Hooks["checkResult"]} */
function checkResult(result) {
  if ($.isUntracked(result) || $.isObject(result)) return;
  throw typeError(`Iterator result ${describeValue(result)} is not an object`);
}

/** @type {Hooks["send"]} */
function send(cursor, mode, ...value) {
  if (cursor.$opaque) {
    const element = mode === 0 ? step(cursor) : finishCursor(cursor);
    return cursor.$done ? iteratorResult(opaqueResult(), true) : iteratorResult(element, false);
  }
  if (cursor.$list !== undefined) {
    if (mode === 0) return iteratorResult(step(cursor), cursor.$done);
    if (mode === 2) return finishCursor(cursor);
  } else {
    const iterator = cursor.$iterator;
    if (mode === 0) return $.apply(cursor.$next, iterator, value);
    const method = getMethod(iterator, mode === 1 ? "throw" : "return");
    if (method !== undefined) return $.apply(method, iterator, value);
    if (mode === 2) return finishCursor(cursor);
  }
  closeCursor(cursor, false);
  throw typeError("The iterator does not provide a 'throw' method");
}
