// The built-ins that the runtime uses, taken before the page can replace them.
//
// After start-up the runtime calls no method through a prototype that the page can reach, and reads
// the DOM through native getters only, which a form's field names cannot shadow. It relies on one
// thing staying as it is: how arrays iterate.

/* global Document, Element, HTMLCollection, HTMLInputElement, Node, ShadowRoot */

/** @type {PageReader} */
export const hooks = Reflect.get(globalThis, "__foreclick");

export const { apply, construct, defineProperty, getPrototypeOf, isExtensible, ownKeys } = Reflect;
export const { getOwnPropertyDescriptor, hasOwn, is } = Object;
export const { isArray } = Array;
export const { floor, imul, max, min, round } = Math;
export const { keyFor } = Symbol;
export const { Promise, Proxy, String, WeakRef } = globalThis;

/** @type {(method: Function) => (self: any, ...rest: any[]) => any} */
export const uncurry = Function.prototype.bind.bind(Function.prototype.call);

/**
 * The methods and getters of `T`, each taking its receiver as the first argument.
 * @template T
 * @typedef {{[K in keyof T]-?: T[K] extends (...rest: infer A) => infer R
 *   ? (self: T, ...rest: A) => R : (self: T) => T[K]}} Natives
 */

/** @type {<T extends object>(prototype: T) => Natives<T>} */
export function natives(prototype) {
  const members = Object.create(null);
  for (const key of ownKeys(prototype)) {
    const { get, value } = /** @type {PropertyDescriptor} */ (getOwnPropertyDescriptor(prototype, key));
    if (typeof (get ?? value) === "function") members[key] = uncurry(get ?? value);
  }
  return members;
}

/** @type {(holder: object, key: PropertyKey) => (self: any, value: unknown) => void} */
export const nativeSetter = (holder, key) =>
  uncurry(/** @type {Function} */ (getOwnPropertyDescriptor(holder, key)?.set));

/** @type {(holder: object, key: PropertyKey) => (self: any) => any} */
export const nativeGetter = (holder, key) =>
  uncurry(/** @type {Function} */ (getOwnPropertyDescriptor(holder, key)?.get));

export const Strings = natives(String.prototype);
export const Nodes = natives(Node.prototype);
export const Elements = natives(Element.prototype);
export const Documents = natives(Document.prototype);
export const ShadowRoots = natives(ShadowRoot.prototype);
export const Inputs = natives(HTMLInputElement.prototype);
export const Events = natives(Event.prototype);
export const Storages = natives(Storage.prototype);
export const collectionLength = nativeGetter(HTMLCollection.prototype, "length");

export const ELEMENT_NODE = 1;
export const HTML_NAMESPACE = "http://www.w3.org/1999/xhtml";

/** @type {<T>(list: T[], ...items: T[]) => void} */
export const push = uncurry(Array.prototype.push);
/** @type {<T>(list: readonly T[], item: T) => boolean} */
export const includes = uncurry(Array.prototype.includes);
/** @type {<T>(list: readonly T[], test: (item: T, index: number) => unknown) => T[]} */
export const filter = uncurry(Array.prototype.filter);
/** @type {<T>(list: readonly T[], test: (item: T) => unknown) => T | undefined} */
export const find = uncurry(Array.prototype.find);
/** @type {(list: readonly string[], separator: string) => string} */
export const join = uncurry(Array.prototype.join);
/** @type {(pattern: RegExp, text: string) => RegExpExecArray | null} */
export const exec = uncurry(RegExp.prototype.exec);
export const functionText = uncurry(Function.prototype.toString);
/** @type {(prototype: object, heir: unknown) => boolean} */
export const isPrototypeOf = uncurry(Object.prototype.isPrototypeOf);

/**
 * A subclass of a collection with its own copy of each method.
 * @type {<T extends Function>(collection: T) => T}
 */
function insulate(collection) {
  const Insulated = class extends /** @type {any} */ (collection) {};
  Object.defineProperties(Insulated.prototype, Object.getOwnPropertyDescriptors(collection.prototype));
  return /** @type {any} */ (Insulated);
}

export const SafeMap = insulate(Map);
export const SafeSet = insulate(Set);
export const SafeWeakMap = insulate(WeakMap);

/** @type {(value: unknown) => value is object} */
export const isObject = (value) =>
  (typeof value === "object" && value !== null) || typeof value === "function";

/**
 * The value of an own property, without running a getter.
 * @type {(object: object, key: PropertyKey) => any}
 */
export function ownValue(object, key) {
  const property = getOwnPropertyDescriptor(object, key);
  return property && hasOwn(property, "value") ? property.value : undefined;
}

/**
 * The result of `read`, or undefined if it throws.
 * @type {<T>(read: () => T) => T | undefined}
 */
export function attempt(read) {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/**
 * Folds `text` into a 32-bit FNV-1a hash.
 * @type {(text: string, start?: number) => number}
 */
export function hash(text, start = 0x811c9dc5) {
  let state = start;
  for (let at = 0; at < text.length; at++) state = imul(state ^ Strings.charCodeAt(text, at), 0x01000193);
  return imul(state, 0x01000193) >>> 0;
}
