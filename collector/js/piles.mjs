// Finds the listeners and intervals that repeated steps have piled up, and measures what each copy does.

/* global document */

import { boundFunctions } from "./hidden-state.mjs";
import { Documents, SafeMap, SafeSet, SafeWeakMap, Strings, collectionLength, exec, filter, find, hooks, push } from "./intrinsics.mjs";
import { isOfTheApp } from "./owners.mjs";
import { captureStack, tell, user } from "./signs.mjs";

/**
 * @typedef {object} Copy
 * @property {() => boolean} isLive
 * @property {unknown[]} state What it closes over, and what it is bound to.
 * @property {string} origin The control whose use added it.
 * @property {number} step
 * @property {number} elements How many the page had at the end of that step.
 * @property {() => string} stack
 * @property {import("./entries.mjs").FunctionName} name
 * @property {Copy} [repeats] The earlier copy that it is one more of.
 */

/** The copies of one function for one type of event on one target. @typedef {{type: string, copies: Copy[]}} Pile */

/** What the copies of a pile did on one occasion. @typedef {{pile: Pile, before: string, ran: Set<Copy>, changed: Set<Copy>, key: string}} Occasion */

export const INTERVAL = "interval";
/** These come in streams, and their listeners mostly compute the same thing each time. */
const STREAMING = /move|scroll|resize|wheel/;
const MOST_COPIES = 30;
const MEASURES_PER_STEP = 12;

const allElements = Documents.getElementsByTagName(document, "*");

/** @type {WeakMap<object, Map<string, Pile>>} */
const piles = new SafeWeakMap();
/** Those of the current step. @type {{pile: Pile, copy: Copy}[]} */
let added = [];
/** By event, or for intervals by pile. @type {Map<unknown, Occasion>} */
const occasions = new SafeMap();
let step = 0;
let measures = 0;
let isMuted = false;
let hasClearedAnInterval = false;
let textBeforeTheStep = "";
let hasIntervals = false;

/**
 * What a user can tell of the page's state, and a name for a control. These need modules that import this one.
 * @type {{effect: () => string, nameOf: (control: Element) => string}}
 */
let senses = { effect: () => "", nameOf: () => "" };

/** @type {(given: typeof senses, mutes: boolean) => void} */
export function watchPiles(given, mutes) {
  senses = given;
  isMuted = mutes;
}

export function noteClearedInterval() {
  hasClearedAnInterval = true;
}

/**
 * Notes a callback that is being added. If it is the app's, each of its calls must go through the function that this returns.
 * @type {(target: object, type: string, callback: any, isLive: () => boolean) => ((call: () => void, event?: any) => void) | undefined}
 */
export function addCopy(target, type, callback, isLive) {
  if (!hooks.isInApp() || exec(STREAMING, type) || !isOfTheApp(callback)) return undefined;
  const [callee, ...bound] = boundFunctions.get(callback) ?? [callback];
  const name = /** @type {FunctionDescription} */ (hooks.describeFunction(callee));
  const byKey = piles.get(target) ?? new SafeMap();
  const key = `${type} ${name.script} ${name.index}`;
  const pile = byKey.get(key) ?? { type, copies: [] };
  piles.set(target, byKey.set(key, pile));
  pile.copies = filter(pile.copies, (other) => other.isLive());
  if (pile.copies.length >= MOST_COPIES) return undefined;
  hasIntervals ||= type === INTERVAL;
  const isFurther = pile.copies.length > 0;
  const origin = user.target && (isFurther || added.length < MOST_COPIES) ? senses.nameOf(user.target) : "";
  /** @type {Copy} */
  const copy = { isLive, state: [name.scope, ...bound], origin, step, elements: 0, name, stack: isFurther ? captureStack() : () => "" };
  push(pile.copies, copy);
  push(added, { pile, copy });
  return (call, event) => run(pile, copy, call, event);
}

/** @type {(pile: Pile, copy: Copy, call: () => void, event?: KeyboardEvent) => void} */
function run(pile, copy, call, event) {
  const isARepeat = !!copy.repeats?.isLive();
  const isRepeated = !!find(pile.copies, (other) => other.repeats === copy && other.isLive());
  // The newest listener has the current state, and the oldest interval the beat that the user first saw.
  if (isMuted && (event ? isRepeated : isARepeat)) return;
  if (!(isARepeat || isRepeated) || measures++ >= MEASURES_PER_STEP) return call();
  const before = senses.effect();
  const key = event?.type === "keydown" || event?.type === "keyup" ? event.key : "";
  const occasion = occasions.get(event ?? pile) ?? { pile, before, ran: new SafeSet(), changed: new SafeSet(), key };
  occasions.set(event ?? pile, occasion);
  try {
    call();
  } finally {
    occasion.ran.add(copy);
    if (senses.effect() !== before) occasion.changed.add(copy);
  }
}

/** @type {(one: unknown[], other: unknown[]) => boolean} */
const isSame = (one, other) => one.length === other.length && filter(one, (part, at) => part !== other[at]).length === 0;

/** @param {string} text */
const withoutDigits = (text) => Strings.replace(text, /** @type {any} */ (/\d+/g), () => "");

/** Decides which of the step's copies repeat earlier ones. A copy for one more thing on the page repeats none. */
function sortOutAdded() {
  const text = hasIntervals ? senses.effect() : "";
  // As when a game sells one more worker.
  const isCounted = !hasClearedAnInterval && text !== textBeforeTheStep && withoutDigits(text) === withoutDigits(textBeforeTheStep);
  for (const { pile, copy } of added) {
    copy.elements = collectionLength(allElements);
    /** @param {Copy} other */
    const isLike = (other) =>
      isSame(other.state, copy.state) || (copy.origin !== "" && other.origin === copy.origin && copy.elements <= other.elements);
    const earlier = filter(pile.copies, (other) => other.step < step && other.isLive() && isLike(other));
    if (pile.type !== INTERVAL || !isCounted) copy.repeats = earlier[earlier.length - 1];
  }
  added = [];
  textBeforeTheStep = text;
}

export function inspectPiles() {
  occasions.forEach(({ pile, before, ran, changed, key }) => {
    // A framework renders later, so there no copy changes anything by itself.
    const hasEffects = changed.size > 1 || (changed.size === 0 && ran.size > 1 && senses.effect() !== before);
    const copy = find(pile.copies, (it) => it.repeats && ran.has(it));
    if (!hasEffects || !copy) return;
    const message =
      pile.type === INTERVAL
        ? `${ran.size} copies of this interval run at once`
        : `one \`${pile.type}\` event runs ${ran.size} copies of this listener`;
    tell({ rule: "listener-leak", subject: key ? `${pile.type} ${key}` : pile.type, message, stacks: [copy.stack()], functions: [copy.name] });
  });
  occasions.clear();
  sortOutAdded();
  step++;
  measures = 0;
}
