// `localStorage` and `sessionStorage`. Their items are in the page's slots of the same names.

function storageArea(storage) {
  return storage === $.global().$sessionStorage ? $.page().$sessionStorage : $.page().$localStorage;
}

/** The stored text, else undefined. @param {string} key */
function readStored(storage, key) {
  const area = storageArea(storage);
  const name = $.split(key);
  // Only what an earlier visit left can be missing at load. The first access decides it.
  const earlier = $.page().$storedEarlier;
  if (area === $.page().$localStorage && $.page().$isLoading && $.isKnown(name) && earlier?.[name] !== undefined) {
    delete earlier[name];
    if (name in area && $.input("storage-lacks", name, false, $.anyOf(true, false))) delete area[name];
  }
  return area[name];
}

/** Stores a text, or removes the item if there is none. @param {string} key @param {string} [text] */
function writeStored(storage, key, text) {
  const area = storageArea(storage);
  $.sink("storage", area === $.page().$localStorage ? "localStorage" : "sessionStorage", text);
  const name = $.split(key);
  if ($.page().$storedEarlier !== undefined && $.isKnown(name)) delete $.page().$storedEarlier[name];
  if (isMissing(text)) delete area[name];
  else area[name] = text;
}

defineInterface("Storage", undefined, {
  get length() {
    return $.ownKeys(storageArea(this)).length;
  },
  key(index) {
    return itemAt($.ownKeys(storageArea(this)), index >>> 0);
  },
  getItem(key) {
    return readStored(this, `${key}`) ?? null;
  },
  setItem(key, value) {
    writeStored(this, `${key}`, `${value}`);
  },
  removeItem(key) {
    writeStored(this, `${key}`);
  },
  clear() {
    forEachOf($.ownKeys(storageArea(this)), (key) => writeStored(this, key));
  },
});

function isStorageKey(holder, key, receiver) {
  return receiver !== holder && typeof key !== "symbol";
}

/** @type {Traps} */
interfaces.Storage.$traps = {
  get: (holder, key, storage) => (isStorageKey(holder, key, storage) ? readStored(storage, key) : undefined),
  has: (holder, key, storage) => isStorageKey(holder, key, storage) && readStored(storage, key) !== undefined,
  set(holder, key, value, storage) {
    if (!isStorageKey(holder, key, storage)) return undefined;
    writeStored(storage, key, `${value}`);
    return true;
  },
  deleteProperty(holder, key, storage) {
    if (isStorageKey(holder, key, storage)) writeStored(storage, key);
    return true;
  },
  keys: (holder, storage) => (storage === holder ? [] : $.ownKeys(storageArea(storage))),
};
