// Checks the invariants of the user's spec.

/* global MutationObserver, document */

import { deadlines, realTime, SLICE_MS, timers, uptime } from "./clock.mjs";
import { Elements, Inputs, Nodes, SafeMap, SafeWeakMap, String, Strings, attempt, filter, isObject, join, natives, ownKeys, push } from "./intrinsics.mjs";
import { readOnlyPage } from "./read-only.mjs";
import { captureStack, tell, textOfStack } from "./signs.mjs";
import { encode, send } from "./wire.mjs";

/** Runs `Spec::code` in a scope. @typedef {(scope: object) => (module: object, turn: () => void) => Record<string, any>} SpecCode */

/**
 * @typedef {object} Invariant
 * @property {"always" | "each-step" | "whenever"} kind
 * @property {Function} first The condition, or what is read at each step.
 * @property {Function} [second] The comparison, or what must follow.
 * @property {number} [within]
 * @property {{value: unknown}} [last] What the last step left.
 * @property {{due: number}} [promise] Set from when the condition came true until what must follow has.
 */

/** How much real time one call of the spec may take. */
const LONGEST_CALL_MS = 1000;
const USUAL_WITHIN_MS = 5000;
const MOST_QUERIES_SHOWN = 4;
const MOST_TEXTS_SHOWN = 6;

const { Error, TypeError } = globalThis;
const { stringify } = JSON;
const Observers = natives(MutationObserver.prototype);

/** @type {SpecCode | undefined} */
let code;
/** @type {[string, Invariant][] | undefined} */
let invariants;
let endOfTheCall = 0;
/** It stays set if the collector has to end the call. @type {string | null} */
let running = null;
/** The first fault of the current call, which the spec cannot hide by catching it. @type {{problem: string, stack: string} | undefined} */
let fault;
/** What the current check has looked up, by selector. @type {Map<string, Element[]>} */
const queries = new SafeMap();
const observer = new MutationObserver(() => {});

/** @param {string} problem @returns {never} */
function fail(problem) {
  fault ??= { problem, stack: captureStack()() };
  throw new Error(problem);
}

const page = readOnlyPage(
  (what) => fail(`it ${what}, and a spec may only read the page`),
  (method, [name], result) => {
    const selector = { __proto__: null, querySelector: name, querySelectorAll: name, getElementById: `#${attempt(() => String(name))}` }[method];
    if (typeof selector !== "string") return;
    const found = /** @type {any} */ (result);
    queries.set(selector, [...(queries.get(selector) ?? []), ...(method === "querySelectorAll" ? found : found ? [found] : [])]);
  },
);

export const runningInvariant = () => running;

/** @param {SpecCode | undefined} given */
export function useSpec(given) {
  code = given;
}

/** Runs code of the spec. After a fault it gives undefined, and the spec runs no more. @type {<T>(name: string, call: () => T) => {value: T} | undefined} */
function guarded(name, call) {
  if (!code) return undefined;
  endOfTheCall = realTime() + LONGEST_CALL_MS;
  running = name;
  Observers.observe(observer, document, { subtree: true, childList: true, attributes: true, characterData: true });
  try {
    const value = call();
    if (Observers.takeRecords(observer).length > 0) fail("it calls a function that changes the page");
    if (!fault) return { value };
  } catch (error) {
    fault ??= { problem: `it throws ${attempt(() => String(error)) ?? "a value"}`, stack: textOfStack(error) };
  } finally {
    Observers.disconnect(observer);
    running = null;
  }
  send(encode(["spec-fault", name, fault.problem, fault.stack]));
  code = undefined;
  return undefined;
}

function load() {
  /** @type {WeakMap<object, Invariant>} */
  const made = new SafeWeakMap();
  /** @type {(invariant: Invariant, usage: string) => object} */
  const make = (invariant, usage) => {
    if (typeof invariant.first !== "function" || (invariant.kind !== "always" && typeof invariant.second !== "function")) {
      throw new TypeError(`write it as ${usage}`);
    }
    const handle = {};
    made.set(handle, invariant);
    return handle;
  };
  const module = {
    /** @param {Function} first */
    always: (first) => make({ kind: "always", first }, "always(() => ...)"),
    /** @type {(first: Function, second: Function) => object} */
    eachStep: (first, second) => make({ kind: "each-step", first, second }, "eachStep(() => ..., (before, after) => ...)"),
    /** @param {Function} first */
    whenever: (first) => ({
      /** @type {(second: Function, options?: {within?: number}) => object} */
      eventually(second, { within = USUAL_WITHIN_MS } = {}) {
        if (typeof within !== "number" || !(within >= 0 && within < Infinity)) throw new TypeError("`within` must be a number of milliseconds");
        return make({ kind: "whenever", first, second, within }, "whenever(() => ...).eventually(() => ...)");
      },
    }),
  };
  const turn = () => void (realTime() > endOfTheCall && fail("this loop does not end"));
  const exports = guarded("", () => code?.(page.scope)(module, turn))?.value ?? {};
  /** @type {[string, Invariant][]} */
  const all = [];
  for (const name of /** @type {string[]} */ (ownKeys(exports))) {
    const problem = `the export \`${name}\` is no invariant; make it with always, eachStep or whenever(...).eventually`;
    const invariant = guarded(name, () => made.get(exports[name]) ?? fail(problem))?.value;
    if (invariant) push(all, [name, { ...invariant }]);
    if (invariant?.kind === "whenever") send(encode(["spec-condition", name, false]));
  }
  return all;
}

/** Undefined after a fault. @type {(name: string, call: () => unknown, mustAnswer?: boolean) => boolean | undefined} */
function ask(name, call, mustAnswer = false) {
  return guarded(name, () => {
    const answer = /** @type {any} */ (call());
    if (answer === undefined && mustAnswer) fail(`\`${name}\` returns undefined, and must return true or false`);
    if (isObject(answer) && "then" in answer) fail(`\`${name}\` returns a promise, and must answer at once`);
    return !!answer;
  })?.value;
}

/** @param {unknown} value */
function describe(value) {
  const text = typeof value === "number" ? `${value}` : attempt(() => stringify(page.originalOf(value)));
  return Strings.slice(text ?? "undefined", 0, 120);
}

/** @param {Element} element */
function textOf(element) {
  const value = attempt(() => Inputs.value(/** @type {HTMLInputElement} */ (element)));
  if (Elements.matches(element, "[type=password]")) return "a password";
  return stringify(Strings.slice(Strings.trim(value ?? Nodes.textContent(element) ?? ""), 0, 40));
}

/** What the last check found on the page. */
function describeQueries() {
  /** @type {string[]} */
  const clauses = [];
  queries.forEach((elements, selector) => {
    /** @type {string[]} */
    const texts = [];
    for (const element of filter(elements, (it, at) => at < MOST_TEXTS_SHOWN && elements.indexOf(it) === at)) push(texts, textOf(element));
    if (elements.length > MOST_TEXTS_SHOWN) push(texts, "…");
    if (clauses.length < MOST_QUERIES_SHOWN) push(clauses, `\`${selector}\` ${texts.length > 0 ? `shows ${join(texts, ", ")}` : "matches nothing"}`);
  });
  return clauses.length > 0 ? `: ${join(clauses, "; ")}` : "";
}

/** @type {(name: string, clause: string, isEarly: boolean) => void} */
function report(name, clause, isEarly) {
  /** @type {Element[]} */
  const elements = [];
  queries.forEach((found) => push(elements, ...filter(found, (_, at) => at < MOST_TEXTS_SHOWN)));
  tell({ rule: "broken-invariant", subject: name, message: `\`${name}\` ${clause}`, isEarly, functions: [], elements });
}

/** Follows the invariants that give the page time. The clock stops soon after each timer, and this runs at each stop. */
export function checkPromises() {
  for (const [name, invariant] of invariants ?? []) {
    const { kind, first, second, within = 0 } = invariant;
    if (kind !== "whenever") continue;
    if (!invariant.promise && ask(name, () => first())) {
      deadlines.add((invariant.promise = { due: uptime() + within }));
      send(encode(["spec-condition", name, true]));
    }
    if (!invariant.promise) continue;
    queries.clear();
    const isKept = ask(name, () => second?.()) !== false;
    const isOverdue = uptime() > invariant.promise.due + (isKept ? SLICE_MS : 0);
    if (isOverdue) report(name, `has not come true within ${within} ms${isKept ? "" : describeQueries()}`, false);
    if (isKept || isOverdue) {
      deadlines.delete(invariant.promise);
      invariant.promise = undefined;
    }
  }
}

/** @param {boolean} isEarly */
export function checkInvariants(isEarly) {
  if (!code) return;
  invariants ??= load();
  checkPromises();
  for (const [name, invariant] of invariants) {
    const { kind, first, second, last, promise } = invariant;
    queries.clear();
    if (kind === "always" && ask(name, () => first(), true) === false) {
      report(name, `does not hold${describeQueries()}`, isEarly);
    } else if (kind === "each-step") {
      const now = guarded(name, () => first());
      const holds = !last || !now || ask(name, () => second?.(last.value, now.value), true) !== false;
      if (!holds) report(name, `does not hold from ${describe(last?.value)} to ${describe(now?.value)}`, isEarly);
      // The step is judged again once the page is at rest.
      if (holds || !isEarly) invariant.last = now;
    } else if (promise && !isEarly && timers.size === 0) {
      report(name, "has not come true, and the page waits for nothing", true);
    }
  }
}
