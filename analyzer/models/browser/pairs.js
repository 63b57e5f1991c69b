// Lists of names and values, which `URLSearchParams`, `FormData` and `Headers` have in common.

/** The pairs that the argument of a constructor gives: an iterable of pairs, or an object. */
function toPairs(source) {
  if ($.isUntracked(source)) return opaqueResult();
  if (source[symbols.iterator] === undefined)
    return mapList(ownEnumerableKeys(source), (key) => [key, `${source[key]}`]);
  return mapList(iterableToList(source), (pair) => [`${pair[0]}`, `${pair[1]}`]);
}

/** The values under a name. @param {[string, any][]} pairs */
function valuesNamed(pairs, name) {
  if ($.isOpaque(name)) return opaqueResult();
  return mapList(
    filterList(pairs, (pair) => pair[0] === name),
    (pair) => pair[1],
  );
}

/**
 * Gives an interface the methods of such a list. A list is replaced and never changed.
 * @param {string} name
 * @param {object} storage
 * @param {(object: any) => [string, any][]} storage.read
 * @param {(object: any, pairs: any) => void} storage.write
 * @param {(value: any) => string} [storage.toName]
 * @param {(value: any) => any} [storage.toValue]
 * @param {(object: any, name: string) => any[]} [storage.lookUp] Gives the values under a name.
 */
function definePairList(
  name,
  {
    read,
    write,
    toName = (key) => `${key}`,
    toValue = (value) => `${value}`,
    lookUp = (object, key) => valuesNamed(read(object), key),
  },
) {
  const withPair = (pairs, pair) => ($.isOpaque(pairs.length) ? pairs : joinLists(pairs, [pair]));
  /** Only `URLSearchParams` takes a value. */
  const mayDiffer = (value) => value === undefined || name !== "URLSearchParams";
  extendInterfaces(name, {
    append(key, value) {
      write(this, withPair(read(this), [toName(key), toValue(value)]));
    },
    delete(key, value = undefined) {
      const unwanted = toName(key);
      write(
        this,
        filterList(read(this), (pair) => pair[0] !== unwanted || (!mayDiffer(value) && pair[1] !== toValue(value))),
      );
    },
    get(key) {
      return itemAt(lookUp(this, toName(key)), 0);
    },
    has(key, value = undefined) {
      const values = lookUp(this, toName(key));
      return (mayDiffer(value) ? values : filterList(values, (other) => other === toValue(value))).length > 0;
    },
    set(key, value) {
      const added = [toName(key), toValue(value)];
      const pairs = read(this);
      const first = findIn(pairs, (pair) => pair[0] === added[0]);
      if (isMissing(first)) return write(this, withPair(pairs, added));
      const kept = filterList(pairs, (pair) => pair === first || pair[0] !== added[0]);
      write(
        this,
        mapList(kept, (pair) => (pair === first ? added : pair)),
      );
    },
  });
  if (name !== "Headers") {
    extendInterfaces(name, {
      getAll(key) {
        return lookUp(this, toName(key));
      },
    });
  }
  definePairIteration(name, read);
}
