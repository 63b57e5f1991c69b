// What can be read of objects whose state the browser keeps: events, URLs, collections and the like.

/* global location, window */

import { builtins } from "./builtins.mjs";
import { deref, observerCallbacks, twins, views } from "./hidden-state.mjs";
import {
  SafeMap,
  Strings,
  apply,
  getPrototypeOf,
  hasOwn,
  includes,
  isPrototypeOf,
  push,
  uncurry,
} from "./intrinsics.mjs";
import { END, UNREADABLE } from "./wire.mjs";

/** Interfaces all of whose getters are cheap and have no effect. So have those of any event. */
const TRANSPARENT = `
  %TypedArray% AbortController AbortSignal ArrayBuffer Attr Blob BroadcastChannel CanvasRenderingContext2D
  CharacterData DataTransfer DataView DOMException DOMMatrixReadOnly DOMPointReadOnly DOMRectReadOnly
  DOMTokenList EventSource File FileList FileReader History HTMLCollection HTMLOptionsCollection ImageData
  IntersectionObserverEntry Location MediaQueryList MessageChannel MutationRecord NamedNodeMap NodeList
  OffscreenCanvas RadioNodeList ResizeObserverEntry Screen ScreenOrientation Storage TextDecoder TextEncoder
  TextMetrics Touch TouchList TreeWalker URL URLSearchParams ValidityState WebSocket
`
  .trim()
  .split(/\s+/);

/** The harmless getters of interfaces that also have others. @type {Map<string, string[]>} */
const PARTLY_TRANSPARENT = new SafeMap(
  Object.entries({
    BaseAudioContext: "sampleRate state",
    CSSStyleDeclaration: "cssText length",
    Navigator: `appCodeName appName appVersion cookieEnabled hardwareConcurrency language languages
      maxTouchPoints onLine platform product userAgent vendor`,
    Request: "method url",
    Response: "bodyUsed ok redirected status statusText type url",
    XMLHttpRequest:
      "readyState responseText responseType responseURL status statusText timeout withCredentials",
  }).map(([name, getters]) => [name, getters.split(/\s+/)]),
);

/** Getters of events that make a promise, which could be rejected with nobody to handle it. */
const PROMISE_GETTERS = ["finished", "userChoice"];

const WINDOW_ATTRIBUTES = `
  closed crypto customElements devicePixelRatio document frameElement frames history indexedDB innerHeight
  innerWidth isSecureContext length localStorage location name navigator opener origin outerHeight outerWidth
  pageXOffset pageYOffset parent performance screen screenX screenY scrollX scrollY self sessionStorage top
  window
`
  .trim()
  .split(/\s+/);

/** @typedef {[name: string, get: Function][]} Getters */

const eventPrototype = Event.prototype;
const composedPath = uncurry(eventPrototype.composedPath);
const searchParametersText = uncurry(URLSearchParams.prototype.toString);

/** @type {Getters} */
const locationGetters = Object.entries(Object.getOwnPropertyDescriptors(location)).flatMap(
  ([name, { get }]) => (get && name !== "ancestorOrigins" ? [[name, get]] : []),
);
const isTrusted = /** @type {Function} */ (Object.getOwnPropertyDescriptor(new Event(""), "isTrusted")?.get);

/** @type {(event: Event) => boolean} */
export const isTrustedEvent = uncurry(isTrusted);

/**
 * The interface that `builtin` is the prototype of: `URL` for `URL.prototype`, `Generator` for
 * `%GeneratorPrototype%`.
 * @type {(builtin: import("./builtins.mjs").Builtin) => string | undefined}
 */
export function interfaceOf({ name }) {
  if (Strings.endsWith(name, ".prototype")) return Strings.slice(name, 0, -".prototype".length);
  return Strings.endsWith(name, "Prototype%") ? Strings.slice(name, 1, -"Prototype%".length) : undefined;
}

/** @type {(getters: Getters, builtin: import("./builtins.mjs").Builtin, wanted: (name: string) => boolean) => void} */
function pushGetters(getters, { keys, descriptors }, wanted) {
  for (let at = 0; at < keys.length; at++) {
    const key = keys[at];
    const get = hasOwn(descriptors[at], "get") && descriptors[at].get;
    if (get && typeof key === "string" && wanted(key)) push(getters, [key, get]);
  }
}

/** @type {Map<object, Getters>} */
const gettersByPrototype = new SafeMap();

/**
 * The getters that are safe to call on an heir of a built-in prototype, as they were before the page ran.
 * @type {(prototype: object) => Getters}
 */
export function gettersOf(prototype) {
  const known = gettersByPrototype.get(prototype);
  if (known) return known;
  const isEvent = prototype === eventPrototype || isPrototypeOf(eventPrototype, prototype);
  /** @type {Getters} */
  const getters = isEvent ? [["isTrusted", isTrusted]] : [];
  for (
    let holder = builtins.get(prototype);
    holder;
    holder = builtins.get(getPrototypeOf(holder.object) ?? {})
  ) {
    const name = interfaceOf(holder) ?? "";
    const listed = PARTLY_TRANSPARENT.get(name);
    if (name === "Location") push(getters, ...locationGetters);
    else if (listed) pushGetters(getters, holder, (key) => includes(listed, key));
    else if (name !== "Object" && (isEvent || includes(TRANSPARENT, name))) {
      pushGetters(getters, holder, (key) => !includes(PROMISE_GETTERS, key));
    }
  }
  gettersByPrototype.set(prototype, getters);
  return getters;
}

/** @type {(tokens: unknown[], object: object, getters: Getters) => void} */
function pushAttributes(tokens, object, getters) {
  for (const [name, get] of getters) {
    try {
      push(tokens, name, apply(get, object, []));
    } catch {
      push(tokens, name, UNREADABLE);
    }
  }
  push(tokens, END);
}

/** @type {(tokens: unknown[], object: object, name: string, getters: Getters) => void} */
export function pushHost(tokens, object, name, getters) {
  push(tokens, "host", name);
  const view = views.get(object);
  if (view) push(tokens, "[[Owner]]", view.owner, "[[Member]]", view.member);
  if (view?.argument !== undefined) push(tokens, "[[Argument]]", view.argument);
  if (name === "URLSearchParams") push(tokens, "[[Text]]", searchParametersText(object));
  // The path is fixed when the dispatch begins, whatever listeners then do to the tree.
  const route = isPrototypeOf(eventPrototype, object) ? composedPath(object) : [];
  if (route.length > 0) push(tokens, "[[Route]]", route);
  if (twins.has(object)) push(tokens, "[[Twin]]", twins.get(object));
  if (observerCallbacks.has(object)) push(tokens, "[[Callback]]", observerCallbacks.get(object));
  if (name === "WeakRef") push(tokens, "[[Target]]", deref(object));
  pushAttributes(tokens, object, getters);
}

/** @type {Getters} */
const windowGetters = WINDOW_ATTRIBUTES.flatMap((name) => {
  const get = Object.getOwnPropertyDescriptor(globalThis, name)?.get;
  return get ? [[name, get]] : [];
});

/** @type {(tokens: unknown[]) => void} */
export const pushWindowAttributes = (tokens) => pushAttributes(tokens, window, windowGetters);
