// Finds what the hooks of a rendering React component need, which lies too far from it for `nearby.mjs` to reach.
//
// React keeps a component's state in variables of its own module. With that module's functions and the component's
// list of hooks in a snapshot, the analysis runs `useState` as the browser is about to.

import { latestReactRoot } from "./held-handlers.mjs";
import { boundFunctions, proxies } from "./hidden-state.mjs";
import { SafeSet, find, hooks, isObject, ownKeys, ownValue, push } from "./intrinsics.mjs";
import { listenersOf } from "./listeners.mjs";

/** The links from a fiber to its hooks, and from those to their updates. */
const LINKS = ["memoizedState", "next", "queue", "pending", "baseQueue", "updateQueue", "_debugHookTypes"];
/** Where hooks and updates hold the app's values. */
const VALUES = ["memoizedState", "baseState", "action", "eagerState", "lastRenderedReducer", "dispatch"];
const MOST_LINKED = 600;
/** A table of hooks has about as many members. */
const MOST_MEMBERS = 40;

/** @param {unknown} value @returns {value is object} */
function isPlain(value) {
  return isObject(value) && !proxies.has(value);
}

/** The objects in the variables of React's renderer, which its listeners close over. */
function variablesOfTheRenderer() {
  const root = latestReactRoot();
  const listener = root && find(listenersOf(root), ({ callback }) => boundFunctions.has(callback));
  const target = listener && boundFunctions.get(listener.callback)?.[0];
  const closure = typeof target === "function" ? hooks.describeFunction(target) : undefined;
  /** @type {object[]} */
  const objects = [];
  for (const value of closure?.scope ? hooks.readScope(closure.scope).slots : []) if (isPlain(value)) push(objects, value);
  return objects;
}

/** @type {(fiber: object, entry: CallbackEntry) => boolean} */
function isFiberOf(fiber, entry) {
  const type = ownValue(fiber, "type");
  const render = typeof type === "function" ? type : isPlain(type) && ownValue(type, "render");
  const closure = typeof render === "function" && ownValue(fiber, "alternate") !== undefined && hooks.describeFunction(render);
  return !!closure && closure.script === entry.script && closure.index === entry.index;
}

/**
 * React's own objects, and the values of the component's state. Both are empty unless the call is a render.
 * @param {CallbackEntry} entry
 */
export function stateOfRender(entry) {
  /** @type {{machinery: object[], values: unknown[]}} */
  const state = { machinery: [], values: [] };
  const variables = entry.throughLibrary ? variablesOfTheRenderer() : [];
  const fiber = find(variables, (it) => typeof it !== "function" && isFiberOf(it, entry));
  if (!fiber) return state;

  for (const object of variables) {
    push(state.machinery, object);
    const keys = typeof object === "function" ? [] : ownKeys(object);
    for (const key of keys.length <= MOST_MEMBERS ? keys : []) {
      const member = ownValue(object, key);
      if (typeof member === "function") push(state.machinery, member);
    }
  }
  const [linked, seen] = [[fiber, ownValue(fiber, "alternate")], new SafeSet()];
  for (let at = 0; at < linked.length && at < MOST_LINKED; at++) {
    const object = linked[at];
    if (!isPlain(object) || seen.has(object)) continue;
    seen.add(object);
    push(state.machinery, object);
    for (const name of LINKS) if (isPlain(ownValue(object, name))) push(linked, ownValue(object, name));
    for (const name of at < 2 ? [] : VALUES) push(state.values, ownValue(object, name));
  }
  return state;
}
