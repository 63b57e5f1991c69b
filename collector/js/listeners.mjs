// The listeners of every event target, however they were registered.

/* global Element, HTMLBodyElement, HTMLElement, SVGElement, document, window */

import { runBecause, windowEvent } from "./cause.mjs";
import {
  Documents,
  Elements,
  SafeMap,
  SafeWeakMap,
  Strings,
  apply,
  attempt,
  filter,
  find,
  getOwnPropertyDescriptor,
  isObject,
  isPrototypeOf,
  nativeGetter,
  ownKeys,
  push,
} from "./intrinsics.mjs";
import { addCopy } from "./piles.mjs";
import { wrap } from "./wrap.mjs";

/**
 * @typedef {object} Listener
 * @property {string} type
 * @property {object} callback
 * @property {boolean} capture
 * @property {boolean} once
 * @property {boolean} handler Set through an `on...` property or attribute.
 * @property {Function} [relay] What the browser has in place of the callback.
 * @property {AbortSignal} [signal]
 * @property {() => unknown} [read] Gives what the `on...` property holds.
 */

/** @type {WeakMap<object, Listener[]>} */
const registry = new SafeWeakMap();

/** The callback of each relay that an `on...` property holds. @type {WeakMap<object, Function>} */
const relayed = new SafeWeakMap();

/** The native getters of the `on...` properties of one prototype. @typedef {Map<string, (target: object) => unknown>} Handlers */

/** @type {Map<object, Handlers>} */
const handlersByHolder = new SafeMap();

const isAborted = nativeGetter(AbortSignal.prototype, "aborted");
const bodyPrototype = HTMLBodyElement.prototype;
const elementPrototypes = [HTMLElement.prototype, SVGElement.prototype, Element.prototype];

/** @type {(target: object, listener: Listener) => void} */
function register(target, listener) {
  registry.set(target, [...(registry.get(target) ?? []), listener]);
}

/** @type {(target: object, listener: Listener | undefined) => void} */
function unregister(target, listener) {
  registry.set(
    target,
    filter(registry.get(target) ?? [], (other) => other !== listener),
  );
}

/** @type {(target: object, type: string, callback: unknown, capture: boolean) => Listener | undefined} */
function findAdded(target, type, callback, capture) {
  return find(
    registry.get(target) ?? [],
    (listener) =>
      listener.callback === callback &&
      listener.type === type &&
      listener.capture === capture &&
      !listener.handler &&
      !(listener.signal && isAborted(listener.signal)),
  );
}

/** @type {import("./wrap.mjs").CallTrap} */
function addListener(native, self, parameters) {
  const [name, callback, given] = parameters;
  if (!isObject(callback)) return apply(native, self, parameters);
  const target = self ?? window;
  const type = `${name}`;
  // Each option is read once and in the browser's order, because pages detect features with getters.
  const { capture, once, passive, signal } = /** @type {AddEventListenerOptions} */ (
    isObject(given) ? given : { __proto__: null, capture: given }
  );
  if (findAdded(target, type, callback, !!capture)) return undefined;

  const through = once ? undefined : addCopy(target, type, callback, () => findAdded(target, type, callback, !!capture) === listener);
  /** @this {unknown} @param {Event} event */
  function relay(event) {
    if (once) unregister(target, listener);
    if (through) through(() => runBecause({ kind: "event", event }, /** @type {Function} */ (callback), this, [event]), event);
    else if (typeof callback === "function") runBecause({ kind: "event", event }, callback, this, [event]);
    else runBecause({ kind: "event", event }, () => callback.handleEvent(event), undefined, []);
  }
  /** @type {Listener} */
  const listener = { type, callback, capture: !!capture, once: !!once, handler: false, relay, signal };
  apply(native, target, [type, relay, { __proto__: null, capture, once, passive, signal }]);
  register(target, listener);
  return undefined;
}

/** @type {import("./wrap.mjs").CallTrap} */
function removeListener(native, self, parameters) {
  const [name, callback, given] = parameters;
  if (!isObject(callback)) return apply(native, self, parameters);
  const target = self ?? window;
  const type = `${name}`;
  const capture = !!(isObject(given) ? /** @type {EventListenerOptions} */ (given).capture : given);
  const listener = findAdded(target, type, callback, capture);
  apply(native, target, [type, listener?.relay ?? callback, capture]);
  unregister(target, listener);
  return undefined;
}

/** @type {(callback: Function) => Function} */
function relayHandler(callback) {
  /** @this {unknown} @param {any[]} parameters */
  function relay(...parameters) {
    // `window.onerror` is given the parts of its event.
    const event = typeof parameters[0] === "string" ? windowEvent(window) : parameters[0];
    return runBecause(
      isObject(event) ? { kind: "event", event: /** @type {Event} */ (event) } : { kind: "other" },
      callback,
      this,
      parameters,
    );
  }
  relayed.set(relay, callback);
  return relay;
}

/** @type {(held: any) => any} */
const unwrapHandler = (held) => relayed.get(held) ?? held;

/** @type {(holder: object) => void} */
function trackHandlers(holder) {
  /** @type {Handlers} */
  const handlers = new SafeMap();
  handlersByHolder.set(holder, handlers);
  for (const key of ownKeys(holder)) {
    if (typeof key !== "string" || !key.startsWith("on") || !getOwnPropertyDescriptor(holder, key)?.set)
      continue;
    const type = key.slice(2);
    const get = nativeGetter(holder, key);
    // The handlers that only a body has are those of its window.
    const ownerOf = (/** @type {any} */ self) => (holder === bodyPrototype ? window : (self ?? window));
    handlers.set(key, get);
    wrap(holder, key, "get", (native, self) => unwrapHandler(apply(native, self, [])));
    wrap(holder, key, "set", (native, self, [callback]) => {
      const isSet = typeof callback === "function";
      apply(native, self, [isSet ? relayHandler(callback) : callback]);
      const target = ownerOf(self);
      const known = find(
        registry.get(target) ?? [],
        (listener) => listener.handler && listener.type === type,
      );
      const read = () => get(self ?? window);
      if (!isSet) unregister(target, known);
      else if (!known) register(target, { type, callback, capture: false, once: false, handler: true, read });
    });
  }
}

export function trackListeners() {
  wrap(EventTarget.prototype, "addEventListener", "value", addListener);
  wrap(EventTarget.prototype, "removeEventListener", "value", removeListener);
  const holders = new Set([globalThis]);
  for (const name of ownKeys(globalThis)) {
    const prototype = getOwnPropertyDescriptor(globalThis, name)?.value?.prototype;
    if (isPrototypeOf(EventTarget.prototype, prototype)) holders.add(prototype);
  }
  holders.forEach((holder) => trackHandlers(holder));
}

/**
 * The native getter of the handler that an element's attribute sets.
 * @type {(element: Element, attribute: string, onWindow: boolean) => ((target: object) => unknown) | undefined}
 */
function attributeHandler(element, attribute, onWindow) {
  const ofWindow =
    isPrototypeOf(bodyPrototype, element) && handlersByHolder.get(bodyPrototype)?.get(attribute);
  if (ofWindow || onWindow) return (onWindow && ofWindow) || undefined;
  const holder = find(
    elementPrototypes,
    (prototype) => isPrototypeOf(prototype, element) && handlersByHolder.get(prototype)?.has(attribute),
  );
  return holder && handlersByHolder.get(holder)?.get(attribute);
}

/**
 * The listeners of `target`, in the order in which they run.
 * @param {object} target
 * @param {string[]} [attributes] The names of its attributes, if it is an element.
 * @returns {Listener[]}
 */
export function listenersOf(target, attributes) {
  const registered = registry.get(target) ?? [];
  /** @type {Listener[]} */
  const listeners = [];

  const onWindow = target === window;
  const element = /** @type {Element} */ (onWindow ? Documents.body(document) : target);
  for (const attribute of (onWindow && element ? Elements.getAttributeNames(element) : attributes) ?? []) {
    if (attribute[0] !== "o" || attribute[1] !== "n") continue;
    const type = Strings.slice(attribute, 2);
    if (find(registered, (listener) => listener.handler && listener.type === type)) continue;
    const callback = attempt(() => attributeHandler(element, attribute, onWindow)?.(element));
    if (isObject(callback)) push(listeners, { type, callback, capture: false, once: false, handler: true });
  }

  for (const listener of registered) {
    // An attribute may have replaced a handler since it was set.
    const callback = listener.read ? unwrapHandler(listener.read()) : listener.callback;
    if (callback && !(listener.signal && isAborted(listener.signal)))
      push(listeners, { ...listener, callback });
  }
  return listeners;
}
