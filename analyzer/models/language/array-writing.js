// The methods of arrays that change them in place, and sorting.

/**
 * Moves elements within an object, holes included.
 * @param {number} to @param {number} from @param {number} count
 * @param {boolean} backwards Whether to start with the last.
 */
function moveElements(object, to, from, count, backwards) {
  for (let done = 0; done < count; done++) {
    const offset = backwards ? count - done - 1 : done;
    if (from + offset in object) object[to + offset] = object[from + offset];
    else delete object[to + offset];
  }
}

/**
 * Replaces `count` elements at `start` by the items.
 * @param {number} length @param {number} start @param {number} count @param {any[]} items
 */
function replaceElements(object, length, start, count, items) {
  if ($.isDense(object) && object.length === length && $.splice(object, start, count, items)) return;
  const growth = items.length - count;
  if (growth !== 0) moveElements(object, start + items.length, start + count, length - start - count, growth > 0);
  for (let removed = 0; removed < -growth; removed++) delete object[length - removed - 1];
  for (let index = 0; index < items.length; index++) object[start + index] = items[index];
  object.length = length + growth;
}

/** The order that the standard gives two elements other than undefined. @returns {number} */
function compareElements(compare, first, second) {
  if (compare !== undefined) return +compare(first, second);
  const left = `${first}`;
  const right = `${second}`;
  if (!$.isKnown(left) || !$.isKnown(right)) return $.anyNumber();
  return left < right ? -1 : +(left > right);
}

/**
 * Sorts a list as V8 does a short one, so that a comparison that is no proper order gives what the browser gives:
 * it takes the run at the start, and inserts each further element by binary search.
 * @param {any[]} list
 * @returns {any[] | undefined} Undefined if a comparison was not decided.
 */
function sortList(list, compare) {
  const sorted = [list[0]];
  let next = 1;
  let descending = false;
  for (; next < list.length; next++) {
    const before = compareElements(compare, list[next], list[next - 1]) < 0;
    if (!$.isKnown(before)) return undefined;
    if (next === 1) descending = before;
    if (before !== descending) break;
    $.splice(sorted, descending ? 0 : next, 0, [list[next]]);
  }
  for (; next < list.length; next++) {
    let low = 0;
    for (let high = next; low < high; ) {
      const middle = (low + high) >> 1;
      const before = compareElements(compare, list[next], sorted[middle]) < 0;
      if (!$.isKnown(before)) return undefined;
      if (before) high = middle;
      else low = middle + 1;
    }
    $.splice(sorted, low, 0, [list[next]]);
  }
  return sorted;
}

/** A list as long as this one, each element of which may be any of these. @param {any[]} list */
function shuffleList(list) {
  let like = list[0];
  for (let index = 1; index < list.length; index++) like = $.anyOf(like, list[index]);
  const shuffled = [];
  for (let index = 0; index < list.length; index++) {
    $.define(shuffled, index, $.opaque("an element after a sort whose order is not known", like), PLAIN);
  }
  return shuffled;
}

/** SortIndexedProperties. @param {number} length @param {boolean} skipsHoles @returns {any[]} */
function sortElements(object, length, compare, skipsHoles) {
  const list = [];
  const missing = [];
  for (let index = 0; index < length; index++) {
    if (skipsHoles && !(index in object)) continue;
    const element = object[index];
    const group = $.isKnown(element) && element === undefined ? missing : list;
    $.define(group, group.length, element, PLAIN);
  }
  if (list.length < 2) return extendList(list, missing);
  if (!$.isKnown(list.length)) compareElements(compare, list[0], list[1]);
  const sorted = $.isKnown(list.length) ? sortList(list, compare) : undefined;
  return extendList(sorted ?? shuffleList(list), missing);
}

defineMembers(arrayPrototype, {
  copyWithin(target, start, end = undefined) {
    const object = toObject(this);
    if ($.isUntracked(object)) return object;
    const length = lengthOf(object);
    const to = toRelativeIndex(target, length, 0);
    const from = toRelativeIndex(start, length, 0);
    const count = $.min(toRelativeIndex(end, length, length) - from, length - to);
    moveElements(object, to, from, count, from < to && to < from + count);
    return object;
  },
  fill(value, start = undefined, end = undefined) {
    const object = toObject(this);
    if ($.isUntracked(object)) return object;
    const length = lengthOf(object);
    const first = toRelativeIndex(start, length, 0);
    const last = toRelativeIndex(end, length, length);
    for (let index = first; index < last; index++) object[index] = value;
    return object;
  },
  pop() {
    const object = toObject(this);
    if ($.isUntracked(object)) return opaqueResult();
    const length = lengthOf(object);
    if (length === 0) {
      object.length = 0;
      return undefined;
    }
    const element = object[length - 1];
    delete object[length - 1];
    object.length = length - 1;
    return element;
  },
  push(...items) {
    if ($.isUntracked(this)) return opaqueIndex(0);
    if (items.length === 1 && $.isArray(this)) {
      this[this.length] = items[0];
      return this.length;
    }
    const object = toObject(this);
    const length = lengthOf(object);
    requireSafeLength(length + items.length);
    for (let index = 0; index < items.length; index++) object[length + index] = items[index];
    return (object.length = length + items.length);
  },
  reverse() {
    const object = toObject(this);
    if ($.isUntracked(object)) return object;
    for (let low = 0, high = lengthOf(object) - 1; low < high; low++, high--) {
      const hasLow = low in object;
      const lowValue = hasLow ? object[low] : undefined;
      if (high in object) {
        object[low] = object[high];
        if (hasLow) object[high] = lowValue;
        else delete object[high];
      } else if (hasLow) {
        delete object[low];
        object[high] = lowValue;
      }
    }
    return object;
  },
  shift() {
    const object = toObject(this);
    if ($.isUntracked(object)) return opaqueResult();
    const length = lengthOf(object);
    if (length === 0) {
      object.length = 0;
      return undefined;
    }
    const element = object[0];
    replaceElements(object, length, 0, 1, []);
    return element;
  },
  sort(compare) {
    if (compare !== undefined) requireCallable(compare);
    const object = toObject(this);
    if ($.isUntracked(object)) return callOpaque(undefined, object, [compare], undefined);
    const length = lengthOf(object);
    const sorted = sortElements(object, length, compare, true);
    for (let index = 0; index < sorted.length; index++) object[index] = sorted[index];
    if ($.isKnown(length)) for (let index = sorted.length; index < length; index++) delete object[index];
    return object;
  },
  splice(...values) {
    const object = toObject(this);
    if ($.isUntracked(object)) return opaqueResult();
    const length = lengthOf(object);
    const start = $.split(toRelativeIndex(values[0], length, 0));
    const count = $.split(countToRemove(values, length - start));
    const items = itemsToInsert(values);
    requireSafeLength(length + items.length - count);
    const removed = sliceArray(object, start, start + count);
    replaceElements(object, length, start, count, items);
    return removed;
  },
  toSorted(compare) {
    if (compare !== undefined) requireCallable(compare);
    const object = toObject(this);
    if ($.isUntracked(object)) return callOpaque(undefined, object, [compare], undefined);
    return sortElements(object, newArray(lengthOf(object)).length, compare, false);
  },
  unshift(...items) {
    const object = toObject(this);
    if ($.isUntracked(object)) return opaqueIndex(0);
    const length = lengthOf(object);
    requireSafeLength(length + items.length);
    replaceElements(object, length, 0, 0, items);
    return length + items.length;
  },
});
setLength(arrayPrototype.push, 1);
setLength(arrayPrototype.splice, 2);
setLength(arrayPrototype.unshift, 1);
