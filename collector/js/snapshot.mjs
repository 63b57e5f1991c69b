// Walks what the page can reach, and sends the records that differ from those sent before.
//
// A small heap is walked whole. Of a large one a snapshot holds the document, and the objects that `nearby.mjs`
// chooses. Any other object is unreadable in it.

/* global document, location */

import { walkBarely } from "./bare-walk.mjs";
import { EMPTY_PATCH_LENGTH, catalogue, patchableBuiltins, readPatch } from "./builtins.mjs";
import { changedNodes, watchForChanges } from "./changed-nodes.mjs";
import { currentTime, dueIn, newestTimerId, realTime, slowFramesDown, timers, uptime } from "./clock.mjs";
import { outerRuntime, wayIntoFrame } from "./frames.mjs";
import { customElementDefinitions } from "./hidden-state.mjs";
import { isTrustedEvent, pushWindowAttributes } from "./hosts.mjs";
import { Events, SafeMap, hasOwn, hooks, is, isObject, push } from "./intrinsics.mjs";
import { MOST_NEARBY, chooseNearby } from "./nearby.mjs";
import { takeShadowRoots } from "./nodes.mjs";
import { stateOfRender } from "./react-state.mjs";
import { allowHitTests, readNode, readScope, scopeToken } from "./records.mjs";
import { pushStorage, storages } from "./storage.mjs";
import { pushStyleRules, styleVersion, topModal } from "./styles.mjs";
import { NONE, readRecord, track, unreadRecord } from "./tracking.mjs";
import { END, UNREADABLE, encode, reportGap, send } from "./wire.mjs";

const MOST_HIT_TESTS = 60;
/** The few snapshots in which the analysis varies the state of a React component reach this many times as far. */
const REACH_OF_A_RENDER = 3;

/** @typedef {import("./tracking.mjs").Tracked} Tracked */
/** @typedef {[key: number, shape: number]} Sample */
/**
 * @typedef {object} Call
 * @property {CallbackEntry} entry
 * @property {import("./cause.mjs").Cause} cause
 * @property {boolean} hasEnteredText Whether text that was entered, or a part of the address, may have reached it.
 * @property {boolean} [threw] Set once the call has ended.
 */

/** A heap with more objects than this is large. */
const MOST_OBJECTS = 25_000;
/** So will that of a page with more functions than this be, which spares the walks until it is. */
const MOST_FUNCTIONS = 8000;
/** Past this many characters in one snapshot, further objects are sent without their contents. */
const LONGEST_MESSAGE = 32 << 20;

let isLarge = false;
let lastObjectId = 0;
let lastWalk = 0;

/** The last patch of each built-in that has had one. @type {Map<import("./builtins.mjs").Builtin, unknown[]>} */
const sentPatches = new SafeMap();
let mayHaveNewPatches = true;

/** @type {unknown[]} */
let sentStyleVersion = [];

/**
 * Makes the next snapshot compare every built-in with the catalogue. That takes longer than the rest
 * of a snapshot, so the others look only at the global object and at what was patched before.
 */
export function expectPatches() {
  mayHaveNewPatches = true;
}

let timesBareWalks = false;

export function timeBareWalks() {
  timesBareWalks = true;
}

export function hasLargeHeap() {
  if (!isLarge && hooks.countFunctions() > MOST_FUNCTIONS) noteLargeHeap();
  return isLarge;
}

export function noteLargeHeap() {
  expectLargeHeap();
  reportGap("large-heap");
}

/** For a document of an app whose heap was large before. */
export function expectLargeHeap() {
  isLarge = true;
  slowFramesDown();
}

/** @type {(object: object) => string} */
const objectToken = (object) => track(object).token;

/** @type {(known: Tracked) => boolean} */
const isVital = ({ read }) => read === readNode || read === readScope;

/** @type {(one: unknown[], other: unknown[]) => boolean} */
function areSame(one, other) {
  if (one.length !== other.length) return false;
  for (let at = 0; at < one.length; at++) if (!is(one[at], other[at])) return false;
  return true;
}

/** @type {(tokens: unknown[], call: Call) => void} */
function pushEntry(tokens, { entry, cause, hasEnteredText }) {
  push(
    tokens,
    entry.script,
    entry.index,
    scopeToken(entry.scope),
    entry.this,
    ...entry.arguments,
    END,
    cause.kind,
  );
  if (cause.kind === "event") {
    const { event } = cause;
    push(tokens, Events.type(event), event, Events.currentTarget(event), isTrustedEvent(event));
  }
  push(tokens, entry.throughLibrary, hasEnteredText);
}

/** @param {unknown[]} tokens */
function pushEnvironment(tokens) {
  for (const { name, value } of hooks.readGlobalLexicals()) push(tokens, name, value);
  push(tokens, END);
  for (const scope of hooks.moduleScopes()) push(tokens, scopeToken(scope));
  push(tokens, END, document);
  const modal = topModal();
  if (modal) push(tokens, "modalDialog", modal);
  push(tokens, "uptime", uptime());
  if (outerRuntime) push(tokens, "wayIntoFrame", wayIntoFrame());
  pushWindowAttributes(tokens);
  timers.forEach((timer) => {
    push(tokens, timer.id, timer.kind, timer.callback, ...timer.parameters, END, timer.delay, dueIn(timer));
  });
  push(tokens, END, newestTimerId());
  customElementDefinitions.forEach((definition, name) => push(tokens, name, definition));
  push(tokens, END);
  for (const storage of storages) pushStorage(tokens, storage);
  push(tokens, location.href, currentTime());
}

/** @type {(call: Call | undefined, waiting: unknown[]) => Map<Tracked, unknown[]>} */
function chooseFor(call, waiting) {
  const surroundings = readPatch(catalogue[0]);
  for (const { value } of hooks.readGlobalLexicals()) push(surroundings, value);
  timers.forEach((timer) => push(surroundings, timer.callback));
  sentPatches.forEach((_, builtin) => builtin.id > 0 && push(surroundings, ...readPatch(builtin)));
  if (!call) return chooseNearby(undefined, waiting, surroundings, MOST_NEARBY);
  const { entry, cause } = call;
  const operands = [entry.this, ...entry.arguments];
  if (cause.kind === "event") push(operands, cause.event, Events.target(cause.event));
  if (!call.hasEnteredText) return chooseNearby(entry, operands, surroundings, MOST_NEARBY);
  const { machinery, values } = stateOfRender(entry);
  for (const value of values) push(operands, value);
  const chosen = chooseNearby(entry, operands, surroundings, MOST_NEARBY * (machinery.length > 0 ? REACH_OF_A_RENDER : 1));
  for (const object of machinery) {
    const known = track(object);
    if (known.read && known.read !== readScope && !chosen.has(known)) chosen.set(known, readRecord(known));
  }
  return chosen;
}

/**
 * Sends a snapshot, and returns how many objects it looked at.
 * @param {Sample[]} samples What the sampler knows it by.
 * @param {Call} [call] Left out when the page is idle.
 * @param {unknown[]} [waiting] The app's listeners in an idle page.
 * @returns {number}
 */
export function takeSnapshot(samples, call, waiting = []) {
  const began = realTime();
  const walk = ++lastWalk;
  // Listeners that never fire are analysed from idle states, which must show whether a pointer can get at them.
  allowHitTests(call ? 0 : MOST_HIT_TESTS);
  /** @type {Tracked[]} */
  const queue = [];
  /** What to remember once the message has gone. @type {(() => void)[]} */
  const commits = [];
  let overflowed = false;
  let nodes = 0;
  takeShadowRoots();
  const chosen = isLarge ? chooseFor(call, waiting) : undefined;
  // An idle state reads all nodes, since a change to one can show or hide any other.
  const changed = isLarge && call ? changedNodes() : undefined;

  /** @param {Tracked} known */
  function enqueue(known) {
    if (known.walk === walk) return;
    known.token ||= `o${++lastObjectId}`;
    known.walk = walk;
    if (known.read === readNode) nodes++;
    push(queue, known);
  }

  /** @type {(tokens: unknown[], met?: Tracked[]) => unknown[]} */
  function reach(tokens, met) {
    for (let at = 0; at < tokens.length; at++) {
      const token = tokens[at];
      if (!isObject(token)) continue;
      const known = track(token);
      if (!known.read) continue;
      if (chosen && !chosen.has(known)) {
        if (!isVital(known)) tokens[at] = UNREADABLE;
        if (!isVital(known) || (changed && known.read === readNode && known.sent !== NONE)) continue;
      }
      enqueue(known);
      if (met) push(met, known);
    }
    return tokens;
  }

  /** @type {unknown[]} */
  const roots = ["snapshot"];
  for (const [key, shape] of samples) push(roots, key, shape);
  push(roots, END, call !== undefined);
  if (call) pushEntry(roots, call);
  if (call && hasOwn(call, "threw")) push(roots, call.threw);
  pushEnvironment(roots);
  let message = encode(reach(roots), objectToken);
  chosen?.forEach((_, known) => enqueue(known));
  changed?.forEach((node) => track(node).read === readNode && enqueue(track(node)));

  /** @param {import("./builtins.mjs").Builtin} builtin */
  function addPatch(builtin) {
    const tokens = reach(readPatch(builtin));
    const sent = sentPatches.get(builtin);
    if (sent ? areSame(sent, tokens) : tokens.length === EMPTY_PATCH_LENGTH) return;
    message += encode([builtin.id, ...tokens], objectToken);
    push(commits, () => void sentPatches.set(builtin, tokens));
  }
  if (mayHaveNewPatches) {
    for (const builtin of patchableBuiltins()) addPatch(builtin);
  } else {
    if (!sentPatches.has(catalogue[0])) addPatch(catalogue[0]);
    sentPatches.forEach((_, builtin) => addPatch(builtin));
  }
  message += encode([END]);

  /** @type {(known: Tracked, read: unknown[]) => void} */
  function addRecord(known, read) {
    // Most objects are as they were, and then what they lead to is known.
    if (!chosen && areSame(known.sent, read)) {
      for (let at = 0; at < known.met.length; at++) enqueue(known.met[at]);
      return;
    }
    /** @type {Tracked[]} */
    let met = [];
    let tokens = reach(read, met);
    if (areSame(known.sent, tokens)) return;
    let text = encode(tokens, objectToken);
    if (message.length + text.length > LONGEST_MESSAGE && !isVital(known) && typeof known.object !== "function") {
      overflowed = true;
      text = encode((tokens = unreadRecord()));
      met = NONE;
    }
    message += `${known.token}|${text}`;
    push(commits, () => {
      known.sent = tokens;
      known.met = met;
    });
  }
  for (let at = 0; at < queue.length; at++) {
    if (!isLarge && queue.length - nodes > MOST_OBJECTS) {
      noteLargeHeap();
      return takeSnapshot(samples, call, waiting);
    }
    addRecord(queue[at], chosen?.get(queue[at]) ?? readRecord(queue[at]));
  }

  const styleRoots = [document, ...takeShadowRoots()];
  // Only a walk of all nodes has met all shadow roots.
  const hasNewStyles = !changed && !areSame(sentStyleVersion, styleVersion(styleRoots));
  /** @type {unknown[]} */
  const styles = [END, hasNewStyles];
  if (hasNewStyles) pushStyleRules(styles, styleRoots);

  send(message + encode([...styles, queue.length, realTime() - began], objectToken));
  // Writing the rules may have asked new media queries, which are part of the version.
  if (hasNewStyles) sentStyleVersion = styleVersion(styleRoots);
  for (const commit of commits) commit();
  mayHaveNewPatches = false;
  if (isLarge) watchForChanges(styleRoots);
  if (overflowed) reportGap("heap-too-large");
  if (timesBareWalks) {
    const started = realTime();
    walkBarely(queue);
    send(encode(["walked", realTime() - started]));
  }
  return queue.length;
}
