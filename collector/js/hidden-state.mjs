// Remembers, as objects are made, what reflection cannot tell about them later.

/* global CustomElementRegistry, Document, DocumentFragment, Element, HTMLElement, HTMLFormElement, HTMLSelectElement, HTMLTableElement, HTMLTableRowElement, HTMLTableSectionElement, Node, SVGElement */

import {
  Promise,
  SafeMap,
  SafeSet,
  SafeWeakMap,
  String,
  WeakRef,
  apply,
  construct,
  filter,
  isObject,
  natives,
  push,
  uncurry,
} from "./intrinsics.mjs";
import { wrap, wrapConstructor } from "./wrap.mjs";

/** The target, the receiver, then the arguments. @type {WeakMap<object, unknown[]>} */
export const boundFunctions = new SafeWeakMap();

/** The target and the handler. @type {WeakMap<object, unknown[]>} */
export const proxies = new SafeWeakMap();

/** The primitive that `Promise.resolve` was given. @type {WeakMap<object, unknown>} */
export const fulfilledPromises = new SafeWeakMap();

/** Open and closed, by host. @type {WeakMap<Element, ShadowRoot>} */
export const shadowRoots = new SafeWeakMap();

/** The other end of each port of a `MessageChannel`. @type {WeakMap<object, MessagePort>} */
export const twins = new SafeWeakMap();

/** The callback of each observer. @type {WeakMap<object, unknown>} */
export const observerCallbacks = new SafeWeakMap();

/** @type {Map<string, Function>} */
export const customElementDefinitions = new SafeMap();

/**
 * An object that shows part of a node, and the getter or method of the node that returned it.
 * @type {WeakMap<object, {owner: unknown, member: string, argument: unknown}>}
 */
export const views = new SafeWeakMap();

/** @type {WeakMap<object, WeakRef<WeakKey>[]>} */
const weakKeys = new SafeWeakMap();

/** @type {(reference: object) => WeakKey | undefined} */
export const deref = uncurry(WeakRef.prototype.deref);

/**
 * The keys that a `WeakMap` or `WeakSet` has now.
 * @type {<T extends object>(collection: T, has: (collection: T, key: WeakKey) => boolean) => WeakKey[]}
 */
export function liveKeys(collection, has) {
  const seen = new SafeSet();
  /** @type {WeakKey[]} */
  const keys = [];
  const references = filter(weakKeys.get(collection) ?? [], (reference) => {
    const key = deref(reference);
    if (key === undefined || seen.has(key) || !has(collection, key)) return false;
    seen.add(key);
    push(keys, key);
    return true;
  });
  weakKeys.set(collection, references);
  return keys;
}

/** @type {(prototype: {has: Function}, adders: string[]) => void} */
function trackWeakKeys(prototype, adders) {
  const has = uncurry(prototype.has);
  for (const adder of adders) {
    wrap(prototype, adder, "value", (native, collection, parameters) => {
      const known = isObject(collection) && has(collection, parameters[0]);
      const result = apply(native, collection, parameters);
      if (known) return result;
      const references = weakKeys.get(collection) ?? [];
      push(references, new WeakRef(parameters[0]));
      weakKeys.set(collection, references);
      return result;
    });
  }
}

/** @type {(holder: object, part: "get" | "value", members: string[]) => void} */
function trackViews(holder, part, members) {
  for (const member of members) {
    wrap(holder, member, part, (native, self, parameters) => {
      const view = apply(native, self, parameters);
      if (!views.has(view)) {
        const [owner, argument] = holder === globalThis ? parameters : [self, parameters[0]];
        views.set(view, { owner, member, argument });
      }
      return view;
    });
  }
}

export function trackHiddenState() {
  wrap(Function.prototype, "bind", "value", (native, target, parameters) => {
    const bound = apply(native, target, parameters);
    boundFunctions.set(bound, parameters.length > 0 ? [target, ...parameters] : [target, undefined]);
    return bound;
  });

  wrap(globalThis.Proxy, "revocable", "value", (native, self, parameters) => {
    const revocable = apply(native, self, parameters);
    proxies.set(revocable.proxy, parameters);
    return revocable;
  });
  wrapConstructor("Proxy", {
    construct(native, parameters) {
      const proxy = construct(native, parameters);
      proxies.set(proxy, parameters);
      return proxy;
    },
  });

  wrap(Promise, "resolve", "value", (native, self, parameters) => {
    const promise = apply(native, self, parameters);
    if (self === Promise && !isObject(parameters[0])) fulfilledPromises.set(promise, parameters[0]);
    return promise;
  });

  const { port1, port2 } = natives(MessageChannel.prototype);
  wrapConstructor("MessageChannel", {
    construct(native, parameters, target) {
      const channel = /** @type {MessageChannel} */ (construct(native, parameters, target));
      twins.set(port1(channel), port2(channel)).set(port2(channel), port1(channel));
      return channel;
    },
  });
  for (const name of /** @type {const} */ (["IntersectionObserver", "MutationObserver", "ResizeObserver"])) {
    wrapConstructor(name, {
      construct(native, parameters, target) {
        const observer = construct(native, parameters, target);
        observerCallbacks.set(observer, parameters[0]);
        return observer;
      },
    });
  }

  trackWeakKeys(WeakMap.prototype, ["set", "getOrInsert", "getOrInsertComputed"]);
  trackWeakKeys(WeakSet.prototype, ["add"]);

  wrap(Element.prototype, "attachShadow", "value", (native, host, parameters) => {
    const root = apply(native, host, parameters);
    shadowRoots.set(host, root);
    return root;
  });
  wrap(CustomElementRegistry.prototype, "define", "value", (native, registry, parameters) => {
    apply(native, registry, parameters);
    customElementDefinitions.set(String(parameters[0]), parameters[1]);
  });

  trackViews(Node.prototype, "get", ["childNodes"]);
  trackViews(Element.prototype, "get", ["attributes", "children", "classList"]);
  trackViews(Element.prototype, "value", ["getElementsByClassName", "getElementsByTagName"]);
  trackViews(Document.prototype, "get", ["children", "forms", "images", "links"]);
  trackViews(Document.prototype, "value", [
    "getElementsByClassName",
    "getElementsByName",
    "getElementsByTagName",
  ]);
  trackViews(DocumentFragment.prototype, "get", ["children"]);
  trackViews(HTMLElement.prototype, "get", ["dataset", "style"]);
  trackViews(SVGElement.prototype, "get", ["dataset", "style"]);
  trackViews(HTMLFormElement.prototype, "get", ["elements"]);
  trackViews(HTMLSelectElement.prototype, "get", ["options", "selectedOptions"]);
  trackViews(HTMLTableElement.prototype, "get", ["rows", "tBodies"]);
  trackViews(HTMLTableSectionElement.prototype, "get", ["rows"]);
  trackViews(HTMLTableRowElement.prototype, "get", ["cells"]);
  trackViews(globalThis, "value", ["getComputedStyle"]);
}
