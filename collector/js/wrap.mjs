// Replaces built-ins with proxies of them, which keep their name, length, prototype and text.

import { Proxy, defineProperty, getOwnPropertyDescriptor, hooks } from "./intrinsics.mjs";

/** @typedef {(native: Function, self: any, parameters: any[]) => unknown} CallTrap */

/** @type {(native: Function, traps: ProxyHandler<any>) => any} */
function standIn(native, traps) {
  const wrapper = new Proxy(native, /** @type {ProxyHandler<any>} */ ({ __proto__: null, ...traps }));
  hooks.disguise(wrapper, native);
  return wrapper;
}

/**
 * Wraps a method, getter or setter, if this browser has it.
 * @type {(holder: object, key: string, part: "value" | "get" | "set", trap: CallTrap) => void}
 */
export function wrap(holder, key, part, trap) {
  const native = getOwnPropertyDescriptor(holder, key)?.[part];
  if (native) defineProperty(holder, key, { [part]: standIn(native, { apply: trap }) });
}

/** @type {(name: keyof typeof globalThis, traps: ProxyHandler<any>) => Function} */
export function wrapConstructor(name, traps) {
  const native = /** @type {Function} */ (globalThis[name]);
  const value = standIn(native, traps);
  defineProperty(globalThis, name, { value });
  if (native.prototype) defineProperty(native.prototype, "constructor", { value });
  return value;
}
