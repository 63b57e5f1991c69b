// The catalogue of the browser's own objects, and what the page has changed in them.

/* global Window, document, location */

import {
  SafeMap,
  SafeWeakMap,
  filter,
  getOwnPropertyDescriptor,
  getPrototypeOf,
  hasOwn,
  is,
  isExtensible,
  isObject,
  ownKeys,
  push,
} from "./intrinsics.mjs";
import { listenersOf } from "./listeners.mjs";
import { pushListeners, pushProperty } from "./properties.mjs";
import { END, encode } from "./wire.mjs";

/**
 * @typedef {object} Builtin
 * @property {number} id
 * @property {string} name
 * @property {object} object
 * @property {PropertyKey[]} keys Empty for a method.
 * @property {PropertyDescriptor[]} descriptors As they were before the page ran.
 * @property {Map<PropertyKey, number>} [positions] The index of each key.
 */

/** The global object comes first. @type {Builtin[]} */
export const catalogue = [];

/** @type {WeakMap<object, Builtin>} */
export const builtins = new SafeWeakMap();

/** @type {(object: object, name: string) => void} */
function add(object, name) {
  if (builtins.has(object)) return;
  const builtin = { id: catalogue.length, name, object, keys: [], descriptors: [] };
  builtins.set(object, builtin);
  catalogue.push(builtin);
}

/** The objects that no property leads to, by their names in the standard. */
function hiddenIntrinsics() {
  const generator = getPrototypeOf(function* () {});
  const asyncGenerator = getPrototypeOf(async function* () {});
  const prototypeOf = Object.getPrototypeOf;
  const { Iterator } = /** @type {any} */ (globalThis);
  /** @type {(holder: any) => unknown} */
  const instancesOf = (holder) => holder.prototype;
  return {
    "%TypedArray%": prototypeOf(Int8Array),
    "%ArrayIteratorPrototype%": prototypeOf([].values()),
    "%MapIteratorPrototype%": prototypeOf(new Map().values()),
    "%SetIteratorPrototype%": prototypeOf(new Set().values()),
    "%StringIteratorPrototype%": prototypeOf(""[Symbol.iterator]()),
    "%RegExpStringIteratorPrototype%": prototypeOf("".matchAll(/./g)),
    "%IteratorHelperPrototype%": Iterator && prototypeOf(Iterator.from([]).drop(0)),
    "%WrapForValidIteratorPrototype%": Iterator && prototypeOf(Iterator.from({ next() {} })),
    "%GeneratorFunction%": generator?.constructor,
    "%GeneratorPrototype%": instancesOf(generator),
    "%AsyncFunction%": prototypeOf(async () => {}).constructor,
    "%AsyncGeneratorFunction%": asyncGenerator?.constructor,
    "%AsyncGeneratorPrototype%": instancesOf(asyncGenerator),
    "%AsyncIteratorPrototype%": prototypeOf(instancesOf(asyncGenerator)),
    "%WindowProperties%": prototypeOf(Window.prototype),
  };
}

/** Web IDL puts some members on each instance. They are named as if its prototype had them. */
function addUnforgeables() {
  for (const instance of [document, location, new Event("")]) {
    const owner = instance === document ? "Document" : instance.constructor.name;
    for (const key of ownKeys(instance)) {
      if (typeof key !== "string") continue;
      const { get, set, value } = /** @type {PropertyDescriptor} */ (getOwnPropertyDescriptor(instance, key));
      if (get) add(get, `get ${owner}.prototype.${key}`);
      if (set) add(set, `set ${owner}.prototype.${key}`);
      if (typeof value === "function") add(value, `${owner}.prototype.${key}`);
    }
  }
}

/**
 * Whether `key` of `holder` is a second way to `value`, as `trimLeft` is to `trimStart`, and
 * `Image.prototype` to `HTMLImageElement.prototype`.
 * @type {(holder: object, key: PropertyKey, value: object) => boolean}
 */
function isAlias(holder, key, value) {
  if (key === "prototype")
    return (getOwnPropertyDescriptor(value, "constructor")?.value ?? holder) !== holder;
  return (
    typeof value === "function" && value.name !== (typeof key === "symbol" ? `[${key.description}]` : key)
  );
}

/** A frame whose runtime starts late may have frames already. @type {(key: PropertyKey) => boolean} */
const isFrameIndex = (key) => typeof key === "string" && key[0] >= "0" && key[0] <= "9";

/** Names all that the global object leads to, breadth first. Call it after the runtime's own changes. */
export function catalogueBuiltins() {
  /** @type {[object, string][]} */
  const aliases = [];
  let described = 0;

  /** @param {Builtin} builtin */
  function describe(builtin) {
    const { name, object } = builtin;
    const keys = ownKeys(object);
    if (typeof object === "function" && keys.length <= 2) return;
    for (const key of keys) {
      if (object === globalThis && (key === "__foreclick" || isFrameIndex(key))) continue;
      const descriptor = /** @type {PropertyDescriptor} */ (getOwnPropertyDescriptor(object, key));
      builtin.keys.push(key);
      builtin.descriptors.push(descriptor);
      const prefix = object === globalThis ? "" : `${name}.`;
      const path = typeof key === "symbol" ? `${name}[${key.description}]` : prefix + key;
      const { get, set, value } = descriptor;
      if (get) add(get, `get ${path}`);
      if (set) add(set, `set ${path}`);
      if (!isObject(value) || builtins.has(value)) continue;
      if (isAlias(object, key, value)) aliases.push([value, path]);
      else add(value, path);
    }
  }
  const describeAdded = () => {
    while (described < catalogue.length) describe(catalogue[described++]);
  };

  add(globalThis, "globalThis");
  describeAdded();
  for (const [name, object] of Object.entries(hiddenIntrinsics())) if (object) add(object, name);
  addUnforgeables();
  for (let linked = 0; linked < catalogue.length; linked++) {
    describeAdded();
    for (const [object, name] of aliases.splice(0)) add(object, name);
    const { name, object } = catalogue[linked];
    const prototype = getPrototypeOf(object);
    if (prototype) add(prototype, `Object.getPrototypeOf(${name})`);
  }
}

/** The message that carries the catalogue. */
export function encodeCatalogue() {
  /** @type {unknown[]} */
  const tokens = ["builtins"];
  for (const { name, object, keys, descriptors } of catalogue) {
    push(tokens, name, typeof object === "function" ? "native" : "object", getPrototypeOf(object));
    push(tokens, isExtensible(object));
    for (let at = 0; at < keys.length; at++) pushProperty(tokens, keys[at], descriptors[at]);
    push(tokens, END, END, false);
  }
  push(tokens, END);
  return encode(tokens, (object) => `b${builtins.get(object)?.id}`);
}

/** The built-ins that have properties for a page to change. */
export const patchableBuiltins = () => filter(catalogue, (builtin) => builtin.keys.length > 0);

/** @type {(before: PropertyDescriptor, now: PropertyDescriptor) => boolean} */
function isUnchanged(before, now) {
  if (before.configurable !== now.configurable || before.enumerable !== now.enumerable) return false;
  if (hasOwn(before, "value") !== hasOwn(now, "value")) return false;
  return hasOwn(now, "value")
    ? is(before.value, now.value) && before.writable === now.writable
    : before.get === now.get && before.set === now.set;
}

/** @type {(builtin: Builtin, key: PropertyKey) => number | undefined} */
function positionOf(builtin, key) {
  if (!builtin.positions) {
    builtin.positions = new SafeMap();
    for (let at = 0; at < builtin.keys.length; at++) builtin.positions.set(builtin.keys[at], at);
  }
  return builtin.positions.get(key);
}

/**
 * The changed properties, the deleted keys and the listeners of a built-in: three lists.
 * @type {(builtin: Builtin) => unknown[]}
 */
export function readPatch(builtin) {
  const { object, keys, descriptors } = builtin;
  /** @type {unknown[]} */
  const tokens = [];
  const keysNow = ownKeys(object);
  let kept = 0;
  for (let at = 0; at < keysNow.length; at++) {
    const key = keysNow[at];
    if (object === globalThis && key === "__foreclick") continue;
    const position = keys[kept] === key ? kept : positionOf(builtin, key);
    const descriptor = getOwnPropertyDescriptor(object, key);
    if (position !== undefined) kept++;
    if (descriptor && (position === undefined || !isUnchanged(descriptors[position], descriptor))) {
      pushProperty(tokens, key, descriptor);
    }
  }
  push(tokens, END);
  if (kept < keys.length) for (const key of keys) if (!hasOwn(object, key)) push(tokens, key);
  push(tokens, END);
  pushListeners(tokens, listenersOf(object));
  return tokens;
}

/** How many tokens `readPatch` gives for a built-in that is as it was. */
export const EMPTY_PATCH_LENGTH = 3;
