// Lists of nodes. A static one has its items as own properties. A live one is a view: it has the `$owner` whose
// `$member` gave it, and that call's `$argument`, and it finds its items anew for each access.

/** For each `$member`, what finds the items from the owner and the argument. @type {Record<string, Function>} */
const itemFinders = $.create(null);

/** @param {string} name The interface. @param {string} member @param {string} [argument] */
function newView(name, owner, member, argument) {
  const view = newInstance(name);
  view.$owner = owner;
  view.$member = member;
  view.$argument = argument;
  return view;
}

/** @param {any[]} items */
function newStaticList(items, name = "NodeList") {
  if ($.isOpaque(items.length)) return $.opaque(UNKNOWN_PAGE);
  const list = newInstance(name);
  for (let index = 0; index < items.length; index++) $.define(list, index, items[index], ENUMERABLE | CONFIGURABLE);
  list.$length = items.length;
  return list;
}

/** @returns {any[]} */
function itemsOf(list) {
  if (list.$owner !== undefined) return itemFinders[list.$member]($.split(list.$owner), list.$argument);
  const items = [];
  for (let index = 0; index < (list.$length ?? 0); index++) append(items, $.ownValue(list, index));
  return items;
}

/** The items whose id or name is `key`. @param {any[]} items */
function namedItems(items, key) {
  return filterList(items, (item) => item.$attributes.id === key || item.$attributes.name === key);
}

/**
 * Traps for an object that shows a list by index.
 * @param {(receiver: any) => any[]} listOf
 * @param {(items: any[], key: string, receiver: any) => any} [byName] Gives undefined if there is no such item.
 * @returns {Traps}
 */
function listTraps(listOf, byName) {
  const get = (_holder, key, receiver) => {
    if (typeof key === "symbol") return undefined;
    const isIndex = !$.isKnown(key) || toArrayIndex(key) >= 0;
    if (!isIndex && byName === undefined) return undefined;
    const items = listOf(receiver);
    if ($.isOpaque(items.length) || $.isOpaque(key)) return $.opaque(UNKNOWN_PAGE);
    if (!$.isKnown(key) && byName !== undefined && +key !== +key) return byName(items, key, receiver);
    return isIndex ? $.ownValue(items, key) : byName?.(items, key, receiver);
  };
  return {
    get,
    has: (holder, key, receiver) => get(holder, key, receiver) !== undefined,
    keys: (_holder, receiver) => $.enumerableKeys(listOf(receiver)),
  };
}

function liveItems(list) {
  return list.$owner === undefined ? [] : itemsOf(list);
}

/**
 * Defines an interface whose instances are lists.
 * @param {string} name
 * @param {Members} members
 * @param {Parameters<typeof listTraps>[1]} [byName]
 */
function defineList(name, members, byName) {
  const prototype = defineInterface(name, undefined, {
    get length() {
      return this.$owner === undefined ? this.$length : itemsOf(this).length;
    },
    item(index) {
      return this[index >>> 0] ?? null;
    },
  });
  defineMembers(prototype, members, PLAIN);
  $.define(prototype, symbols.iterator, arrayValues, HIDDEN);
  prototype.$traps = listTraps(liveItems, byName);
  return prototype;
}

const arrayIteration = {
  entries: arrayPrototype.entries,
  keys: arrayPrototype.keys,
  values: arrayValues,
  forEach: arrayPrototype.forEach,
};

defineList("NodeList", arrayIteration);

defineList(
  "HTMLCollection",
  {
    namedItem(name) {
      return itemAt(namedItems(itemsOf(this), `${name}`), 0);
    },
  },
  (items, key) => namedItems(items, key)[0],
);

/** Defines a getter that gives a live `HTMLCollection`. @param {(owner: any) => any[]} find */
function defineCollection(names, member, find, name = "HTMLCollection") {
  itemFinders[member] = find;
  extendInterfaces(names, {
    get [member]() {
      return newView(name, this, member);
    },
  });
}
