// Reads one object as a row of tokens, in which other objects stand for themselves.
//
// Nothing here runs a getter or a proxy trap of the page.

/* global CSSStyleDeclaration, Node, document */

import { builtins } from "./builtins.mjs";
import { boundFunctions, fulfilledPromises, liveKeys, proxies } from "./hidden-state.mjs";
import { gettersOf, interfaceOf, pushHost } from "./hosts.mjs";
import {
  Nodes,
  SafeMap,
  SafeWeakMap,
  Strings,
  apply,
  attempt,
  filter,
  functionText,
  getOwnPropertyDescriptor,
  getPrototypeOf,
  hasOwn,
  hooks,
  includes,
  isArray,
  isExtensible,
  isPrototypeOf,
  min,
  nativeGetter,
  natives,
  ownKeys,
  push,
  uncurry,
} from "./intrinsics.mjs";
import { findHit } from "./geometry.mjs";
import { listenersOf } from "./listeners.mjs";
import { isTreeNode, pushNode } from "./nodes.mjs";
import {
  WRITABLE_AND_CONFIGURABLE,
  pushListeners,
  pushOwnProperty,
  pushPrivateMembers,
} from "./properties.mjs";
import { END, UNREADABLE } from "./wire.mjs";

/** @typedef {(object: any) => unknown[]} Reader */

const MOST_PROPERTIES = 20_000;
const MOST_TYPED_ELEMENTS = 1024;
const LONGEST_COMPILED = 50_000;

/** Interfaces whose heirs hold no hidden state. */
const PLAIN_INTERFACES = ["Object", "Array", "Function", "Iterator"];

const Maps = natives(Map.prototype);
const Sets = natives(Set.prototype);
const WeakMaps = natives(WeakMap.prototype);
const WeakSets = natives(WeakSet.prototype);
const RegExps = natives(RegExp.prototype);
const dateTime = uncurry(Date.prototype.getTime);
const typedArrayLength = nativeGetter(Object.getPrototypeOf(Int8Array.prototype), "length");
const isTypedArray = nativeGetter(Object.getPrototypeOf(Int8Array.prototype), Symbol.toStringTag);
const nodePrototype = Node.prototype;
const errorPrototype = Error.prototype;
const { isError } = /** @type {{isError?: (value: unknown) => boolean}} */ (Error);
const stylePrototype = CSSStyleDeclaration.prototype;
const { iterator: iteratorKey } = Symbol;

/** `RegExp.prototype.flags` would read these through the page's prototypes. */
const REGEXP_FLAGS = /** @type {const} */ ([
  ["d", "hasIndices"],
  ["g", "global"],
  ["i", "ignoreCase"],
  ["m", "multiline"],
  ["s", "dotAll"],
  ["u", "unicode"],
  ["v", "unicodeSets"],
  ["y", "sticky"],
]);

/** @type {(count: number) => string[]} */
function indices(count) {
  /** @type {string[]} */
  const keys = [];
  for (let index = 0; index < count; index++) push(keys, `${index}`);
  return keys;
}

/** @type {(object: object, one: PropertyKey, other?: PropertyKey) => PropertyKey[]} */
function keysExcept(object, one, other) {
  const keys = ownKeys(object);
  let kept = 0;
  for (let at = 0; at < keys.length; at++) if (keys[at] !== one && keys[at] !== other) keys[kept++] = keys[at];
  if (kept < keys.length) keys.length = kept;
  return keys;
}

/**
 * Adds what every record has to the tokens of its kind.
 * @param {unknown[]} tokens
 * @param {object} object
 * @param {PropertyKey[]} [keys]
 * @param {boolean} [truncated]
 * @param {import("./listeners.mjs").Listener[]} [listeners]
 */
function finish(tokens, object, keys = ownKeys(object), truncated = false, listeners = []) {
  push(tokens, getPrototypeOf(object), isExtensible(object));
  const count = min(keys.length, MOST_PROPERTIES);
  for (let at = 0; at < count; at++) pushOwnProperty(tokens, object, keys[at]);
  // Reading a stack can call `Error.prepareStackTrace`.
  if (tokens[0] === "error" && hasOwn(object, "stack"))
    push(tokens, "stack", WRITABLE_AND_CONFIGURABLE, UNREADABLE);
  pushPrivateMembers(tokens, object);
  push(tokens, END);
  pushListeners(tokens, listeners);
  push(tokens, truncated || count < keys.length);
  return tokens;
}

/** The scopes that have been met, which look like functions. @type {WeakMap<object, true>} */
const scopes = new SafeWeakMap();

/** @type {(handle: ScopeHandle | undefined) => ScopeHandle | null} */
export function scopeToken(handle) {
  if (handle) scopes.set(handle, true);
  return handle ?? null;
}

/** @type {Reader} */
export function readScope(handle) {
  const { script, index, parent, slots } = hooks.readScope(handle);
  return ["scope", script, index, scopeToken(parent), ...slots, END, null, false, END, END, false];
}

/** @type {Reader} */
export function readProxy(proxy) {
  const [target, handler] = proxies.get(proxy) ?? [];
  return ["proxy", target, handler, null, true, END, END, false];
}

/** Template engines compile with `Function`, whose results all start alike. @param {Function} callable */
function describeForeign(callable) {
  const text = functionText(callable);
  const isCompiled = Strings.startsWith(text, "function anonymous(") && Strings.includes(text, "\n) {\n");
  return isCompiled && text.length <= LONGEST_COMPILED ? ["compiled", text] : ["native"];
}

/** @type {Reader} */
export function readFunction(callable) {
  const bound = boundFunctions.get(callable);
  const closure = bound ? undefined : hooks.describeFunction(callable);
  /** @type {unknown[]} */
  let tokens = bound || closure ? [] : describeForeign(callable);
  if (bound) tokens = ["bound", ...bound, END];
  if (closure) tokens = ["closure", closure.script, closure.index, scopeToken(closure.scope)];
  return finish(tokens, callable, keysExcept(callable, "arguments", "caller"));
}

/** @type {Reader} */
function readArray(array) {
  const { length } = array;
  // Listing the keys of a huge array would take seconds.
  if (length > MOST_PROPERTIES) return finish(["array", length], array, indices(MOST_PROPERTIES), true);
  return finish(["array", length], array, keysExcept(array, "length"));
}

let hitTestsLeft = 0;

/** Hit tests are costly, so each snapshot says how many it can afford. @param {number} count */
export function allowHitTests(count) {
  hitTestsLeft = count;
}

/** @param {Element} element */
const isExposed = (element) => hitTestsLeft-- > 0 && findHit(element, "middle") !== undefined;

/** @type {Reader} */
export function readNode(node) {
  /** @type {unknown[]} */
  const tokens = [];
  const listeners = pushNode(tokens, node, isExposed);
  return finish(tokens, node, ownKeys(node), false, listeners);
}

/**
 * @param {"map" | "set"} kind
 * @param {(collection: any, visit: (value: unknown, key: unknown) => void) => void} forEach
 * @returns {Reader}
 */
const collectionReader = (kind, forEach) => (collection) => {
  /** @type {unknown[]} */
  const tokens = [kind];
  let size = 0;
  forEach(collection, (value, key) => {
    if (++size > MOST_PROPERTIES) return;
    push(tokens, key);
    if (kind === "map") push(tokens, value);
  });
  push(tokens, END);
  return finish(tokens, collection, ownKeys(collection), size > MOST_PROPERTIES);
};

/** @type {(prototype: {valueOf: Function}) => Reader} */
function wrapperReader(prototype) {
  const valueOf = uncurry(prototype.valueOf);
  return (wrapper) => {
    const value = valueOf(wrapper);
    const characters = typeof value === "string" ? value.length : 0;
    const keys = filter(ownKeys(wrapper), (_, at) => at >= characters);
    return finish(["wrapper", value], wrapper, keys);
  };
}

/** @type {Reader} */
function readRegExp(pattern) {
  let flags = "";
  for (const [flag, getter] of REGEXP_FLAGS) if (RegExps[getter]?.(pattern)) flags += flag;
  return finish(["regexp", RegExps.source(pattern), flags], pattern);
}

/** Each throws for an object that only inherits from the interface. @type {Map<string, Reader>} */
const READERS = new SafeMap(
  Object.entries(
    /** @satisfies {Record<string, Reader>} */ ({
      Map: collectionReader("map", Maps.forEach),
      Set: collectionReader("set", Sets.forEach),
      WeakMap: collectionReader("map", (map, visit) => {
        WeakMaps.has(map, map);
        for (const key of liveKeys(map, WeakMaps.has)) visit(WeakMaps.get(map, key), key);
      }),
      WeakSet: collectionReader("set", (set, visit) => {
        WeakSets.has(set, set);
        for (const key of liveKeys(set, WeakSets.has)) visit(key, key);
      }),
      Date: (date) => finish(["date", dateTime(date)], date),
      RegExp: readRegExp,
      Promise: (promise) =>
        finish(fulfilledPromises.has(promise) ? ["fulfilled", fulfilledPromises.get(promise)] : ["promise"], promise),
      BigInt: wrapperReader(BigInt.prototype),
      Boolean: wrapperReader(Boolean.prototype),
      Number: wrapperReader(Number.prototype),
      String: wrapperReader(String.prototype),
      Symbol: wrapperReader(Symbol.prototype),
    }),
  ),
);

/** @type {Reader} */
const readOrdinary = (object) => finish(["object"], object);
/** @type {Reader} */
const readArguments = (object) => finish(["arguments"], object);
/** @type {Reader} */
const readError = (error) => finish(["error"], error, keysExcept(error, "stack"));

/** @type {(name: string, prototype: object) => Reader} */
const hostReader = (name, prototype) => (object) => {
  /** @type {unknown[]} */
  const tokens = [];
  pushHost(tokens, object, name, gettersOf(prototype));
  if (isTypedArray(object)) {
    const length = typedArrayLength(object);
    return finish(tokens, object, indices(min(length, MOST_TYPED_ELEMENTS)), length > MOST_TYPED_ELEMENTS);
  }
  // A style declaration has a key for each of several hundred CSS properties. `cssText` says it all.
  if (prototype === stylePrototype || isPrototypeOf(stylePrototype, prototype))
    return finish(tokens, object, [], true);
  return finish(tokens, object, ownKeys(object), false, listenersOf(object));
};

/** Whether `object` is the `prototype` of a class or generator function. @type {(object: object) => boolean} */
function isPrototypeObject(object) {
  const parent = builtins.get(getPrototypeOf(object) ?? object);
  if (parent && Strings.endsWith(parent.name, "GeneratorPrototype%")) return true;
  return getOwnPropertyDescriptor(object, "constructor")?.enumerable === false;
}

/** @type {(object: object, builtin: import("./builtins.mjs").Builtin) => Reader} */
function readerOfHeir(object, builtin) {
  const name = interfaceOf(builtin);
  if (name === "Object" && hasOwn(object, "callee") && hasOwn(object, iteratorKey)) return readArguments;
  if (name === undefined || includes(PLAIN_INTERFACES, name) || isPrototypeObject(object))
    return readOrdinary;
  const prototype = builtin.object;
  const [first] = gettersOf(prototype);
  if (!first && (prototype === errorPrototype || isPrototypeOf(errorPrototype, prototype))) {
    // Before classes, an error's prototype was a plain heir of `Error.prototype`, and so were its instances.
    return isError?.(object) === false && !hasOwn(object, "stack") ? readOrdinary : readError;
  }
  if (prototype === nodePrototype || isPrototypeOf(nodePrototype, prototype)) {
    if (isTreeNode(object)) return readNode;
    if (!attempt(() => Nodes.nodeType(/** @type {Node} */ (object)))) return readOrdinary;
  }
  const reader = READERS.get(name) ?? hostReader(name, prototype);
  const isGenuine = attempt(() => {
    if (first) apply(first[1], object, []);
    return reader(object);
  });
  return isGenuine ? reader : readOrdinary;
}

/**
 * How to read an object that is not a built-in. Undefined if it belongs to another window.
 * @type {(object: object) => Reader | undefined}
 */
export function readerOf(object) {
  if (scopes.has(object)) return readScope;
  if (proxies.has(object)) return readProxy;
  let last = object;
  for (let holder = getPrototypeOf(object); holder; holder = getPrototypeOf(holder)) {
    const builtin = builtins.get(holder);
    if (builtin || proxies.has(holder)) {
      if (typeof object === "function") return readFunction;
      if (isArray(object)) return readArray;
      return builtin ? readerOfHeir(object, builtin) : readOrdinary;
    }
    last = holder;
  }
  // The chain ends in null, in another window's `Object.prototype`, or at another origin, which throws.
  if (attempt(() => hasOwn(last, "__defineGetter__")) !== false) {
    const wasAdopted = isTreeNode(object) && Nodes.ownerDocument(/** @type {Node} */ (object)) === document;
    return wasAdopted ? readNode : undefined;
  }
  if (typeof object === "function") return readFunction;
  return isArray(object) ? readArray : readOrdinary;
}
