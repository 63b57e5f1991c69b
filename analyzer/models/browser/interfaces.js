// Defines Web IDL interfaces, and `DOMException`.
//
// An instance keeps the attribute `name` in the slot `$name`, as a recorded one does.

const UNKNOWN_PAGE = "an unknown part of the page";

/** The prototypes of the interfaces that have a model, by name. */
const interfaces = $.create(null);

/** A string for a property that reads null as the empty string. */
function textOrEmpty(value) {
  return !$.isOpaque(value) && value === null ? "" : `${value}`;
}

/**
 * The interpreter throws if a method with the slot `$operationOf` gets fewer arguments than its `length`.
 * @param {string} name
 * @param {Members} members
 */
function defineInterfaceMembers(target, name, members) {
  forEachOf($.ownKeys(members), (key) => {
    const member = $.ownValue(members, key);
    if (typeof member === "function" && !($.attributes(members, key) & ACCESSOR)) member.$operationOf ??= name;
  });
  return defineMembers(target, members, PLAIN);
}

/**
 * Publishes an interface and gives its prototype.
 * @param {string} name
 * @param {string | undefined} parentName
 * @param {Members} members
 * @param {(this: any, ...values: any[]) => any} [initialize] Without it `new` throws. It may give another object.
 */
function defineInterface(name, parentName, members, initialize) {
  const parent = parentName === undefined ? objectPrototype : interfaces[parentName];
  const prototype = defineInterfaceMembers($.create(parent), name, members);
  const constructor = function (...values) {
    if (initialize === undefined) throw typeError("Illegal constructor");
    if (new.target === undefined) throw typeError(`Failed to construct '${name}': Please use the 'new' operator`);
    const object = $.create(prototypeFor(new.target, prototype));
    return $.apply(initialize, object, values) ?? object;
  };
  $.define(constructor, "name", name, CONFIGURABLE);
  if (parentName !== undefined) $.setPrototype(constructor, parent.constructor);
  defineTag(prototype, name);
  defineConstructor(constructor, prototype, {});
  interfaces[name] = prototype;
  return prototype;
}

/** Adds members to each of some interfaces. @param {string} names @param {Members} members */
function extendInterfaces(names, members) {
  forEachOf(wordsOf(names), (name) => {
    defineInterfaceMembers(name === "Window" ? $.global() : interfaces[name], name, members);
  });
}

/** @param {string} name @param {Record<string, number>} constants */
function defineConstants(name, constants) {
  defineMembers(interfaces[name], constants, ENUMERABLE);
  defineMembers(interfaces[name].constructor, constants, ENUMERABLE);
}

/** @param {string} name @param {(this: any) => any} get @param {(this: any, value: any) => void} [set] */
function defineAccessor(holder, name, get, set) {
  $.define(holder, name, get, ENUMERABLE | CONFIGURABLE | ACCESSOR, set);
}

/** Defines getters that read slots. One that is missing was not recorded, and is opaque. @param {string} names */
function defineSlotGetters(holder, names) {
  forEachOf(wordsOf(names), (name) => {
    defineAccessor(holder, name, function () {
      const value = $.getSlot(this, name);
      return !$.isOpaque(value) && value === undefined ? $.opaque(`${name}, which was not recorded`) : value;
    });
  });
}

/**
 * Members that Web IDL puts on each instance. A recorded instance finds them by the names that they get here.
 * @param {string} name
 * @param {Members} members
 */
function unforgeableMembers(name, members) {
  forEachOf($.ownKeys(members), (key) => {
    const path = `${name}.prototype.${key}`;
    const setter = $.ownSetter(members, key);
    intrinsics[$.attributes(members, key) & ACCESSOR ? `get ${path}` : path] = $.ownValue(members, key);
    if (setter !== undefined) intrinsics[`set ${path}`] = setter;
  });
  return members;
}

/** The prototype of an interface that has a model or is in the browser's catalogue. @param {string} name */
function findInterface(name) {
  const modelled = interfaces[name];
  if (modelled !== undefined) return modelled;
  const constructor = $.ownValue($.global(), name);
  return $.isKnown(constructor) && constructor?.$name === name ? constructor.prototype : undefined;
}

/** @param {string} name */
function newInstance(name) {
  return $.create(interfaces[name]);
}

/**
 * Gives an interface the methods that iterate over pairs.
 * @param {string} name
 * @param {(object: any) => [any, any][]} pairsOf
 */
function definePairIteration(name, pairsOf) {
  const iterateOver = (object, pick) => {
    const list = mapList(pairsOf(object), pick);
    return $.isOpaque(list) ? list : newArrayIterator(list, "values");
  };
  extendInterfaces(name, {
    entries() {
      return iterateOver(this, (pair) => [pair[0], pair[1]]);
    },
    keys() {
      return iterateOver(this, (pair) => pair[0]);
    },
    values() {
      return iterateOver(this, (pair) => pair[1]);
    },
    forEach(callback, receiver = undefined) {
      requireCallable(callback);
      visitRemaining(iterate(iterateOver(this, (pair) => pair)), (pair) => {
        $.call(callback, receiver, pair[1], pair[0], this);
      });
    },
  });
  defineAlias(interfaces[name], symbols.iterator, "entries");
}

const legacyExceptionCodes = {
  __proto__: null,
  IndexSizeError: 1,
  HierarchyRequestError: 3,
  InvalidCharacterError: 5,
  NoModificationAllowedError: 7,
  NotFoundError: 8,
  NotSupportedError: 9,
  InvalidStateError: 11,
  SyntaxError: 12,
  SecurityError: 18,
  NetworkError: 19,
  AbortError: 20,
  QuotaExceededError: 22,
  TimeoutError: 23,
  DataCloneError: 25,
};

defineInterface(
  "DOMException",
  undefined,
  {
    get code() {
      return legacyExceptionCodes[this.$name] ?? 0;
    },
  },
  function (message = "", name = "Error") {
    this.$message = `${message}`;
    this.$name = `${name}`;
    $.blame(this);
  },
);
defineSlotGetters(interfaces.DOMException, "name message");
$.setPrototype(interfaces.DOMException, errorPrototype);

/** @param {string} name @param {string} message @param {boolean} mild As for `$.blame`. */
function domException(name, message, mild = false) {
  const error = newInstance("DOMException");
  error.$name = name;
  error.$message = message;
  defineStack(error);
  $.blame(error, mild);
  return error;
}
