// Chooses the objects that a snapshot of a large heap holds: those nearest to the code that is about to run.
//
// A function leads only to the variables that it names, and not to all of its scopes. A step from one of the app's
// functions is short. Any other is the longer the more ways there are to go on, so that a framework's bookkeeping
// does not crowd out a chain of calls.

import { SafeMap, SafeWeakMap, getPrototypeOf, hooks, isObject, push } from "./intrinsics.mjs";
import { readFunction, readNode, readProxy, readScope, scopeToken } from "./records.mjs";
import { readRecord, track } from "./tracking.mjs";

/** @typedef {import("./tracking.mjs").Tracked} Tracked */

export const MOST_NEARBY = 1500;
/** How many objects `isAnyNear` looks at. */
const MOST_AT_A_GLANCE = 60;
/** How far the global variables and the timers count as lying from the callback. */
const DISTANCE_OF_SURROUNDINGS = 5;
const { clz32 } = Math;

/** The index and the parent of each scope that has been met. @type {WeakMap<ScopeHandle, ScopeContents>} */
const headers = new SafeWeakMap();

/** @type {(scope: ScopeHandle) => ScopeContents} */
function headerOf(scope) {
  let header = headers.get(scope);
  if (!header) headers.set(scope, (header = { ...hooks.readScope(scope), slots: [] }));
  return header;
}

/**
 * The values of the outer variables that a function names, and whether it is the app's.
 * @type {(closure: FunctionDescription) => {isApp: boolean, values: unknown[]}}
 */
function variablesOf({ script, index, scope }) {
  const { isApp, places } = hooks.outerVariables(script, index);
  /** @type {unknown[]} */
  const values = [];
  for (let around = scope; around; around = headerOf(around).parent) {
    const wanted = headerOf(around).index;
    for (let at = 0; at < places.length; at += 2) {
      if (places[at] === wanted) push(values, hooks.readVariable(around, places[at + 1]));
    }
  }
  return { isApp, values };
}

/**
 * The chosen objects, each with its tokens.
 * @param {FunctionDescription | undefined} callback
 * @param {unknown[]} operands What the callback gets, or in an idle page the listeners that wait.
 * @param {unknown[]} surroundings
 * @param {number} most
 * @param {(tokens: unknown[]) => void} [look] Gets the values that are met, apart from those of nodes.
 */
export function chooseNearby(callback, operands, surroundings, most, look) {
  /** @type {Map<Tracked, unknown[]>} */
  const chosen = new SafeMap();
  /** The objects that wait at each distance. @type {object[][]} */
  const rings = [];

  /** @type {(tokens: unknown[], distance: number) => void} */
  function offer(tokens, distance) {
    while (rings.length <= distance) push(rings, []);
    for (let at = 0; at < tokens.length; at++) {
      const token = tokens[at];
      if (isObject(token)) push(rings[distance], token);
    }
  }

  /** @type {(tokens: unknown[]) => number} */
  function lengthOfStep(tokens) {
    let ways = 0;
    for (let at = 0; at < tokens.length; at++) if (isObject(tokens[at])) ways++;
    return 32 - clz32(ways || 1);
  }

  /** @type {(closure: FunctionDescription, distance: number) => void} */
  function offerVariables(closure, distance) {
    const { isApp, values } = variablesOf(closure);
    look?.(values);
    offer(values, distance + (isApp ? 1 : lengthOfStep(values)));
  }

  /** @type {(object: object, distance: number) => void} */
  function choose(object, distance) {
    const known = track(object);
    if (!known.read || known.read === readScope || chosen.has(known)) return;
    const tokens = readRecord(known);
    chosen.set(known, tokens);
    if (look && known.read === readNode) return;
    look?.(tokens);
    // Without its target a proxy is of no known type, and without its prototype an object has no known methods.
    const parts = known.read === readProxy ? [tokens[1], tokens[2]] : [getPrototypeOf(object)];
    for (const part of parts) if (isObject(part)) choose(part, distance);
    const closure = known.read === readFunction && hooks.describeFunction(/** @type {Function} */ (object));
    if (closure) offerVariables(closure, distance);
    offer(tokens, distance + lengthOfStep(tokens) + (known.read === readNode ? 2 : 0));
  }

  if (callback) {
    scopeToken(callback.scope);
    offerVariables(callback, 0);
  }
  look?.(operands);
  offer(operands, 0);
  offer(surroundings, DISTANCE_OF_SURROUNDINGS);
  for (let distance = 0; distance < rings.length; distance++) {
    const ring = rings[distance];
    for (let at = 0; at < ring.length && chosen.size < most; at++) choose(ring[at], distance);
  }
  return chosen;
}

/** Whether any row of the values nearest to a call passes a test. @type {(entry: CallbackEntry, test: (tokens: unknown[]) => boolean) => boolean} */
export function isAnyNear(entry, test) {
  let isFound = false;
  chooseNearby(entry, [entry.this, ...entry.arguments], [], MOST_AT_A_GLANCE, (tokens) => void (isFound ||= test(tokens)));
  return isFound;
}
