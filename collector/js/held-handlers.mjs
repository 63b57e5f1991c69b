// The handlers that a framework keeps on an element, and calls from a listener of its own.

import { proxies } from "./hidden-state.mjs";
import { SafeWeakMap, Strings, isObject, ownKeys, ownValue, push } from "./intrinsics.mjs";
import { isOfTheApp } from "./owners.mjs";

/** The key under which React keeps an element's props begins with one of these. */
const REACT_PROPS = ["__reactProps$", "__reactEventHandlers$"];
/** Solid and Svelte put one of these before an event's type. */
const HANDLER_PREFIXES = ["$$", "__"];

/** The roots at which React listens for every type of event. @type {WeakMap<object, true>} */
export const reactRoots = new SafeWeakMap();
/** @type {object | undefined} */
let reactRoot;

export const latestReactRoot = () => reactRoot;

/** @type {(props: object, handlers: {type: string, callback: object}[]) => void} */
function pushReactHandlers(props, handlers) {
  for (const name of ownKeys(props)) {
    if (typeof name !== "string" || name[0] !== "o" || name[1] !== "n") continue;
    const callback = ownValue(props, name);
    const type = Strings.toLowerCase(Strings.slice(name, 2, Strings.endsWith(name, "Capture") ? -7 : undefined));
    if (typeof callback === "function") push(handlers, { type: type === "doubleclick" ? "dblclick" : type, callback });
  }
}

/** It also notes the target among the `reactRoots`, if it is one. @param {object} target */
export function heldHandlers(target) {
  /** @type {{type: string, callback: object}[]} */
  const handlers = [];
  for (const key of ownKeys(target)) {
    if (typeof key !== "string" || (key[0] !== "_" && key[0] !== "$")) continue;
    const value = ownValue(target, key);
    if (Strings.startsWith(key, "_reactListening")) reactRoots.set((reactRoot = target), true);
    if (!isObject(value) || proxies.has(value)) continue;
    for (const start of REACT_PROPS) if (Strings.startsWith(key, start)) pushReactHandlers(value, handlers);
    for (const start of HANDLER_PREFIXES) {
      const isHandler = Strings.startsWith(key, start) && `on${Strings.slice(key, 2)}` in target;
      if (isHandler) push(handlers, { type: Strings.slice(key, 2), callback: value });
    }
  }
  return handlers;
}

/** The app's function that a library's listener has as a property, as those of Vue and Lit do. @param {object} listener */
export function wrappedHandler(listener) {
  if (proxies.has(listener)) return undefined;
  for (const key of ownKeys(listener)) {
    const value = key === "arguments" || key === "caller" ? undefined : ownValue(listener, key);
    if (isOfTheApp(value)) return value;
  }
  return undefined;
}
