// Chooses the moments that are worth a snapshot.
//
// A callback is sampled apart for each event type and kind of target. It gets a snapshot when the
// state near it has a shape that it has not been seen with. Later samples lie further apart, so that
// the few which a callback gets are spread over a long run.
//
// In a large heap the shape says little, since most of what lies near a callback is its framework's. There a
// listener is sampled once on each page, and any other callback once, if the steps so far have paid for it.
//
// In any heap, a callback that a library calls is also sampled when entered text has reached it.

/* global HTMLScriptElement, document, location */

import { catalogue, readPatch } from "./builtins.mjs";
import { causeOf } from "./cause.mjs";
import { endSearch, hasEnteredText, isSought, kindOfSearch, lookAgain, mayLookInside } from "./entered.mjs";
import { noteEntry } from "./entries.mjs";
import {
  Documents,
  Events,
  Nodes,
  SafeMap,
  SafeSet,
  SafeWeakMap,
  Strings,
  attempt,
  collectionLength,
  find,
  hash,
  hooks,
  includes,
  isObject,
  isPrototypeOf,
  min,
  nativeGetter,
  ownValue,
  push,
} from "./intrinsics.mjs";
import { pushFormState } from "./nodes.mjs";
import { readFunction, readNode, readProxy, scopeToken } from "./records.mjs";
import { familyOf, queryAll } from "./selectors.mjs";
import { expectPatches, hasLargeHeap, noteLargeHeap, takeSnapshot } from "./snapshot.mjs";
import { pushStorage, storages } from "./storage.mjs";
import { isInsisting, stopInsisting } from "./terms.mjs";
import { track } from "./tracking.mjs";
import { reportGap } from "./wire.mjs";

/** Before each sample of a callback: in how many steps it must have run since its last sample. */
const STEPS_BETWEEN_SAMPLES = [0, 0, 1, 1, 1, 2, 2, 3, 4, 6, 8, 12];
/** How often in one step a callback's state is looked at. */
const LOOKS_PER_STEP = 2;
/** How many objects near a callback make up its shape. */
const SHAPE_OBJECTS = 120;
/** Whole numbers up to this one are counters, whose every value is a shape. */
const LARGEST_COUNT = 20;
/** `INLINE_URL_PREFIX` of the instrumentor. */
const INLINE_SCRIPT = "foreclick-inline:";
const SHAPE_FIELDS = 30;
const SHAPE_TEXT = 4000;
/** How many objects snapshots may walk for each step, except for the first of each callback. */
const OBJECTS_PER_STEP = 30_000;
/** Likewise in a large heap, where only the first of each listener is excepted. */
const NEARBY_OBJECTS_PER_STEP = 700;
/** How many steps' worth of objects a document starts with, and can save up. */
const STEPS_SAVED = 10;
const SAMPLES_IN_A_LARGE_HEAP = 3;
/** How many top levels get a snapshot in one step, of scripts that the document names and of all. */
const MOST_NAMED_SCRIPTS = 40;
const MOST_SCRIPTS = 8;
/** How far in a small heap the first snapshots of callbacks that are no listeners may overdraw the allowance. */
const MOST_DEBT = 100_000;
/** A heap counts as large once the callbacks of a framework have cost this many objects in one step. */
const MOST_RENDERED = 100_000;
/** How many callbacks with one kind of cause get a snapshot because the collector insists. */
const MOST_REQUESTED = 24;

/** How many snapshots with entered text one step may take. Each callback gets one. */
const MOST_WITH_ENTERED_TEXT = 8;
/** The listeners of these events read their field themselves, where it is an input anyway. */
const FIELD_EVENTS = ["beforeinput", "input", "change", "keyup"];

/** What calls for an idle snapshot: the key of its series, and how long that may get. */
const NEW_LISTENER = { key: 0, limit: 2000 };
const NEW_START = { key: 1, limit: 12 };
const NEW_SCREEN = { key: 2, limit: 40 };
const NEW_CODE = { key: 3, limit: 40 };

/**
 * @typedef {object} Series
 * @property {number[]} shapes Those of its samples, in earlier documents too.
 * @property {number} step The last step in which it ran.
 * @property {number} looks In that step.
 * @property {number} steps In how many it has run since its last sample.
 */

/** @type {Map<number, Series>} */
const seriesByKey = new SafeMap();
let step = 0;
let allowance = STEPS_SAVED * OBJECTS_PER_STEP;
let topLevels = 0;
let namedScripts = 0;
let rendered = 0;
/** The oracle compares whole states, so there the cost of renders does not make a heap large. */
let wantsWholeStates = false;
let withEnteredText = 0;

let entries = 0;
/** By kind of cause, the callbacks that have had the snapshot that was insisted on. @type {Map<string, number[]>} */
const requested = new SafeMap();

/** The events that have run code of the app. @type {WeakMap<Event, true>} */
const handled = new SafeWeakMap();
const scriptAddress = nativeGetter(HTMLScriptElement.prototype, "src");
const { captureStackTrace } = /** @type {any} */ (Error);
const portPrototype = MessagePort.prototype;
const allElements = Documents.getElementsByTagName(document, "*");

/** @type {(key: number) => Series} */
function seriesOf(key) {
  let series = seriesByKey.get(key);
  if (!series) seriesByKey.set(key, (series = { shapes: [], step: -1, looks: 0, steps: 0 }));
  return series;
}

/**
 * Other numbers than counters go by their sign, so that a position or a time is not a new shape.
 * @type {(token: unknown) => string}
 */
function outline(token) {
  if (typeof token === "string") return Strings.slice(token, 0, 24);
  if (typeof token === "number")
    return token > LARGEST_COUNT || token % 1 > 0 ? "+" : token < 0 ? "-" : `${token}`;
  return typeof token === "boolean" || token === null ? `${token}` : typeof token;
}

/**
 * A hash of the variables and data nearest to `roots`, with the globals, storage, and the page's fields and text.
 * @type {(roots: unknown[]) => number}
 */
function shapeOf(roots) {
  const tokens = [...roots, location.href, `${collectionLength(allElements)}`];
  for (const { value } of hooks.readGlobalLexicals()) push(tokens, value);
  const fields = queryAll(document, "input, select, textarea");
  for (let at = 0; at < min(fields.length, SHAPE_FIELDS); at++) pushFormState(tokens, fields[at]);
  for (const storage of storages) pushStorage(tokens, storage);

  const rows = [tokens, readPatch(catalogue[0])];
  const seen = new SafeSet();
  let shape = hash(
    Strings.slice(Nodes.textContent(Documents.body(document) ?? document) ?? "", 0, SHAPE_TEXT),
  );
  for (let at = 0; at < rows.length; at++) {
    for (const token of rows[at]) {
      shape = hash(outline(token), shape);
      if (!isObject(token) || rows.length >= SHAPE_OBJECTS || seen.has(token)) continue;
      seen.add(token);
      const { read } = track(token);
      // Of a function only its variables count, and of the nodes only those that the call is about.
      if (read === readFunction)
        push(rows, [scopeToken(hooks.describeFunction(/** @type {Function} */ (token))?.scope)]);
      else if (read && (read !== readNode || includes(roots, token))) push(rows, read(token));
    }
  }
  return shape;
}

/** @type {typeof takeSnapshot} */
function record(samples, call, waiting) {
  for (const [key, shape] of samples) push(seriesOf(key).shapes, shape);
  const objects = takeSnapshot(samples, call, waiting);
  allowance = min(allowance, STEPS_SAVED * objectsPerStep()) - objects;
  return objects;
}

const objectsPerStep = () => (hasLargeHeap() ? NEARBY_OBJECTS_PER_STEP : OBJECTS_PER_STEP);

/** Returns the call if it got a snapshot. @param {CallbackEntry} entry */
function considerEntry(entry) {
  let cause = causeOf(entry);
  const event = cause.kind === "event" ? cause.event : undefined;
  // What an event sets off in a framework, such as a render, has that event as its cause too.
  const isOfEvent = !!event && !isRender(entry, event);
  const isHandler = isOfEvent && isForEvent(entry, event);
  const isListener = hasLargeHeap() ? isHandler : isOfEvent;
  if (event) entries++;
  if (entry.topLevel && !isTopLevelWorthIt()) return undefined;
  if (event && !isListener && hasLargeHeap()) cause = { kind: "other" };
  const reopened = sampleWithEnteredText({ entry, cause, hasEnteredText: true }, isHandler ? event : undefined);
  const isOfAField = isHandler && includes(FIELD_EVENTS, Events.type(/** @type {Event} */ (event)));
  if (hasLargeHeap() && !wantsWholeStates && !isOfAField && mayLookInside(isHandler)) hooks.lookInside((call) => considerInner(call, isHandler));
  if (reopened) return reopened;
  if (!isListener && !entry.topLevel && allowance <= (hasLargeHeap() ? 0 : -MOST_DEBT)) return undefined;
  const occasion = event && isListener ? `${Events.type(event)} ${familyOf(Events.currentTarget(event))}` : cause.kind;
  const key = hash(`${entry.script} ${entry.index} ${occasion}`);
  const call = { entry, cause, hasEnteredText: false };
  const isRequested = isInsisting() && (isListener || !hasLargeHeap()) && claimRequest(cause.kind, key);
  const series = seriesOf(key);
  const shape = hasLargeHeap() ? newPage(series, isListener) : newShape(series, entry, event);
  if (shape === undefined && !isRequested) return undefined;
  const objects = shape === undefined ? takeSnapshot([], call) : record([[key, shape]], call);
  if (entry.throughLibrary && !isListener && !entry.topLevel) rendered += objects;
  if (rendered > MOST_RENDERED && !hasLargeHeap() && !wantsWholeStates) noteLargeHeap();
  return call;
}

/**
 * The way from a render to a computed value, or from a handler to the listener of a component's event, may lead through
 * more of the framework than a snapshot holds. So those get their own. Returns whether further calls are of interest.
 * @param {CallbackEntry} entry
 * @param {boolean} isInAHandler
 */
function considerInner(entry, isInAHandler) {
  // The unit of a render covers a function that it gives the text to, with the tests that come before.
  if (isInAHandler || !find(entry.arguments, isSought)) {
    guarded(() => sampleWithEnteredText({ entry, cause: { kind: "other" }, hasEnteredText: true }, undefined));
  }
  return withEnteredText < MOST_WITH_ENTERED_TEXT && mayLookInside(isInAHandler);
}

/**
 * Returns the call if it got a snapshot, which the allowance does not pay for.
 * @param {import("./snapshot.mjs").Call} call
 * @param {Event | undefined} event The one that it listens to.
 */
function sampleWithEnteredText(call, event) {
  const { entry, cause } = call;
  if (cause.kind === "timer") lookAgain();
  // In a small heap, the search for event orders carries text from one plain listener to the next.
  if (entry.topLevel || !(entry.throughLibrary || hasLargeHeap()) || withEnteredText >= MOST_WITH_ENTERED_TEXT) return undefined;
  if (event && includes(FIELD_EVENTS, Events.type(event))) return undefined;
  const key = hash(`${entry.script} ${entry.index} ${kindOfSearch()}`);
  const { shapes } = seriesOf(key);
  if (shapes.length > 0 || !hasEnteredText(entry, key, !!event)) return undefined;
  withEnteredText++;
  push(shapes, 0);
  takeSnapshot([[key, 0]], call);
  return call;
}

/** A development server sends each module by itself. Most only declare things, and the one that it starts from acts. */
function isTopLevelWorthIt() {
  if (hasLargeHeap()) return false;
  if (++topLevels <= MOST_SCRIPTS) return true;
  if (namedScripts >= MOST_NAMED_SCRIPTS || !isNamedByTheDocument()) return false;
  namedScripts++;
  return true;
}

/** Whether the script that is beginning has an element of its own. */
function isNamedByTheDocument() {
  if (Documents.currentScript(document)) return true;
  const trace = { stack: undefined };
  // The runtime's own frames would fill the stack's text.
  const stack = attempt(() => (captureStackTrace(trace, ownValue(hooks, "begin")), /** @type {unknown} */ (trace.stack)));
  if (typeof stack !== "string") return false;
  const isOnTheStack = (/** @type {Element} */ script) => Strings.includes(stack, `${scriptAddress(script)}:`);
  return Strings.includes(stack, INLINE_SCRIPT) || !!find(queryAll(document, "script[type=module][src]"), isOnTheStack);
}

/** A framework's scheduler runs its renders in messages to itself. @type {(entry: CallbackEntry, event: Event) => boolean} */
const isRender = (entry, event) => entry.throughLibrary && isPrototypeOf(portPrototype, Events.currentTarget(event));

/**
 * Whether a callback handles the event: it is given the event or a framework's wrapper of it, or it is the first
 * code of the app that the event runs.
 * @type {(entry: CallbackEntry, event: Event) => boolean}
 */
function isForEvent(entry, event) {
  const isFirst = !handled.has(event);
  handled.set(event, true);
  const given = entry.arguments[0];
  if (isFirst || given === event) return true;
  return isObject(given) && track(given).read !== readProxy && ownValue(given, "nativeEvent") === event;
}

/** What stands for the shape in a large heap. @type {(series: Series, isListener: boolean) => number | undefined} */
function newPage({ shapes }, isListener) {
  if (shapes.length > 0 && (!isListener || allowance <= 0 || shapes.length >= SAMPLES_IN_A_LARGE_HEAP)) return;
  const page = hash(location.href);
  return includes(shapes, page) ? undefined : page;
}

/** @type {(kind: string, key: number) => boolean} */
function claimRequest(kind, key) {
  const keys = requested.get(kind) ?? [];
  if (keys.length >= MOST_REQUESTED || includes(keys, key)) return false;
  requested.set(kind, [...keys, key]);
  return true;
}

/**
 * The shape of the state near a callback, if it is new and the callback is due for a sample.
 * @type {(series: Series, entry: CallbackEntry, event: Event | undefined) => number | undefined}
 */
function newShape(series, entry, event) {
  if (series.step !== step) {
    series.step = step;
    series.looks = 0;
    series.steps++;
  }
  const count = series.shapes.length;
  if (count >= STEPS_BETWEEN_SAMPLES.length || series.steps < STEPS_BETWEEN_SAMPLES[count]) return;
  if (++series.looks > LOOKS_PER_STEP || (count > 0 && allowance <= 0)) return;

  const roots = [scopeToken(entry.scope), entry.this, ...entry.arguments];
  if (event) push(roots, event, Events.target(event));
  const shape = shapeOf(roots);
  if (includes(series.shapes, shape)) return;
  series.steps = 0;
  return shape;
}

/** @type {<T>(action: () => T) => T | undefined} */
function guarded(action) {
  try {
    return action();
  } catch {
    reportGap("snapshot-failed");
    return undefined;
  }
}

/**
 * @param {import("./snapshot.mjs").Sample[]} earlier The samples of earlier documents.
 * @param {boolean} withExits Whether a sampled call gets a second snapshot when it ends.
 */
export function startSampling(earlier, withExits) {
  for (const [key, shape] of earlier) push(seriesOf(key).shapes, shape);
  wantsWholeStates = withExits;
  expectPatches();
  hooks.onEntry((entry) => {
    noteEntry(entry);
    // Pages patch built-ins as their scripts load.
    const mayPatch = entry.topLevel && !hasLargeHeap();
    if (mayPatch) expectPatches();
    const call = guarded(() => considerEntry(entry));
    if (mayPatch) expectPatches();
    if (!call || !withExits) return undefined;
    // It is not charged to the allowance, so that the same entries are sampled with and without it.
    return (threw) => void guarded(() => takeSnapshot([], { ...call, threw }));
  });
}

/**
 * Takes an idle snapshot if the page has something that no snapshot has shown.
 * @param {Map<number, object>} listeners One of each kind, by a hash of its function, event type and kind of target.
 * @param {number} screen A hash of the kinds of control that can be used.
 * @param {boolean} ranNewCode
 */
function considerIdle(listeners, screen, ranNewCode) {
  /** @type {import("./snapshot.mjs").Sample[]} */
  const samples = [];
  /** @type {(reason: {key: number, limit: number}, shape: number) => void} */
  const consider = ({ key, limit }, shape) => {
    const { shapes } = seriesOf(key);
    if (shapes.length < limit && !includes(shapes, shape)) push(samples, [key, shape]);
  };
  /** @type {object[]} */
  const waiting = [];
  listeners.forEach((callback, kind) => {
    const count = samples.length;
    consider(NEW_LISTENER, kind);
    // The objects of a large heap's snapshot go to the listeners that no earlier one has had.
    if (samples.length > count || isInsisting()) push(waiting, callback);
  });
  if (step === 0) consider(NEW_START, hasLargeHeap() ? 0 : shapeOf([]));
  if (step === 0 || (!hasLargeHeap() && (samples.length > 0 || isInsisting()))) expectPatches();
  if (allowance > 0 && !hasLargeHeap()) {
    consider(NEW_SCREEN, screen);
    if (ranNewCode) consider(NEW_CODE, shapeOf([]));
  }
  if (samples.length > 0 && (!hasLargeHeap() || step === 0 || allowance > 0)) record(samples, undefined, waiting);
  else if (isInsisting()) takeSnapshot([], undefined, waiting);
}

/**
 * Ends a step, and returns how often events entered the app during it.
 * @type {(...page: Parameters<typeof considerIdle>) => number}
 */
export function endStep(listeners, screen, ranNewCode) {
  guarded(() => considerIdle(listeners, screen, ranNewCode));
  stopInsisting();
  requested.clear();
  namedScripts = 0;
  step++;
  endSearch();
  topLevels = rendered = withEnteredText = 0;
  allowance = min(allowance + objectsPerStep(), STEPS_SAVED * objectsPerStep());
  const count = entries;
  entries = 0;
  return count;
}
