// The page's time, which passes only when the collector lets it.
//
// Timers, animation frames, CSS animations, `Date` and `performance.now` all follow this clock. So a
// run does not depend on the speed of the machine, and waiting for a timer costs nothing.

/* global Animation, AnimationEffect, document, window */

import { runBecause } from "./cause.mjs";
import {
  Documents,
  Promise,
  SafeMap,
  SafeSet,
  SafeWeakMap,
  String,
  apply,
  attempt,
  construct,
  filter,
  floor,
  max,
  min,
  nativeSetter,
  natives,
  push,
  uncurry,
} from "./intrinsics.mjs";
import { INTERVAL, addCopy, noteClearedInterval } from "./piles.mjs";
import { wrap, wrapConstructor } from "./wrap.mjs";

/**
 * @typedef {object} Timer
 * @property {number} id
 * @property {"timeout" | "interval" | "frame"} kind
 * @property {Function | string} callback
 * @property {unknown[]} parameters
 * @property {number} delay
 * @property {number} due
 * @property {(call: () => void) => void} [through] What each call of an interval goes through.
 * @property {number} nesting How many timers in a row led to it.
 */

const FRAME_MS = 16;
/** A large app renders anew in each frame of an animation, so it gets as few frames as on a slow device. */
const SLOW_FRAME_MS = 96;
let frameMs = FRAME_MS;
/** What one look at the clock takes, so that a loop that waits for it ends. */
const READING_MS = 1 / 128;
/** The HTML standard's floor for the delay of deeply nested timers. */
const NESTING_LIMIT = 5;
const NESTED_DELAY_MS = 4;
/** How many messages in a row the page may post to itself before its time goes on. */
const MOST_MESSAGES = 300;
/** How long the page runs on after a timer, before the collector looks for requests to wait for. */
export const SLICE_MS = 200;

/** How much real time one call of `advance` spends at most on waiting for work outside the page. */
const MOST_WAITING_MS = 1500;

/** Such work, each with the real time at which it is given up. @type {Set<{until: number}>} */
const holds = new SafeSet();
/** What has come from outside while the page's time stood still. @type {(() => void)[]} */
let arrivals = [];
let isAdvancing = false;

/** @type {Map<number, Timer>} */
export const timers = new SafeMap();

/** The times at which something is to be checked, though no timer is due. @type {Set<{due: number}>} */
export const deadlines = new SafeSet();
let lastTimerId = 0;
let firings = 0;
let nesting = 0;
let hasPosted = false;
let timeOrigin = 0;
let elapsed = 0;
/** The time up to which CSS animations have been moved. */
let animatedUntil = 0;

const { AbortController, DOMException, requestAnimationFrame, setTimeout } = globalThis;
const { abort, signal: signalOf } = natives(AbortController.prototype);
const Animations = natives(Animation.prototype);
const setAnimationTime = nativeSetter(Animation.prototype, "currentTime");
const { getComputedTiming } = natives(AnimationEffect.prototype);
const postMessage = uncurry(MessagePort.prototype.postMessage);
const dateText = uncurry(Date.prototype.toString);

/** Milliseconds since 1970. */
export const currentTime = () => floor(timeOrigin + elapsed);

/** What `performance.now` would give. */
export const uptime = () => elapsed;

/** Timers and `performance.now` do not notice. @param {number} date Milliseconds since 1970. */
export function setDate(date) {
  timeOrigin = date - elapsed;
}

export function slowFramesDown() {
  frameMs = SLOW_FRAME_MS;
}

export const newestTimerId = () => lastTimerId;
export const timersFired = () => firings;

/** In how many whole milliseconds the timer fires. @param {Timer} timer */
export const dueIn = (timer) => -floor(min(elapsed - timer.due, 0)) || 0;

/** The milliseconds that have really passed. */
export const realTime = performance.now.bind(performance);

function readClock() {
  elapsed += READING_MS;
  return elapsed;
}

/** @type {(kind: Timer["kind"], callback: Function | string, parameters: unknown[], delay: number) => number} */
function schedule(kind, callback, parameters, delay) {
  /** @type {Timer} */
  const timer = { id: ++lastTimerId, kind, callback, parameters, delay, due: 0, nesting };
  if (kind === "interval") timer.through = addCopy(timers, INTERVAL, callback, () => timers.has(timer.id));
  arm(timer);
  return timer.id;
}

/** @param {Timer} timer */
function arm(timer) {
  timer.nesting = nesting + 1;
  timer.due =
    timer.kind === "frame"
      ? (floor(elapsed / frameMs) + 1) * frameMs
      : elapsed + max(timer.delay, nesting > NESTING_LIMIT ? NESTED_DELAY_MS : 0);
  timers.set(timer.id, timer);
}

/** @type {(kind: "timeout" | "interval") => import("./wrap.mjs").CallTrap} */
const startTimer =
  (kind) =>
  (_native, _self, [callback, delay, ...parameters]) =>
    schedule(
      kind,
      typeof callback === "function" ? callback : String(callback),
      parameters,
      max(delay | 0, 0),
    );

/** @type {(frame: boolean) => import("./wrap.mjs").CallTrap} */
const cancelTimer =
  (frame) =>
  (_native, _self, [id]) => {
    if (timers.get(id | 0)?.kind === "interval") noteClearedInterval();
    if ((timers.get(id | 0)?.kind === "frame") === frame) timers.delete(id | 0);
  };

export function controlClock() {
  wrap(globalThis, "setTimeout", "value", startTimer("timeout"));
  wrap(globalThis, "setInterval", "value", startTimer("interval"));
  wrap(globalThis, "clearTimeout", "value", cancelTimer(false));
  wrap(globalThis, "clearInterval", "value", cancelTimer(false));
  for (const name of ["requestAnimationFrame", "webkitRequestAnimationFrame"]) {
    wrap(globalThis, name, "value", (native, self, parameters) =>
      typeof parameters[0] === "function"
        ? schedule("frame", parameters[0], [], 0)
        : apply(native, self, parameters),
    );
  }
  for (const name of ["cancelAnimationFrame", "webkitCancelAnimationFrame"]) {
    wrap(globalThis, name, "value", cancelTimer(true));
  }

  wrap(MessagePort.prototype, "postMessage", "value", (native, port, parameters) => {
    hasPosted = true;
    return apply(native, port, parameters);
  });

  wrap(AbortSignal, "timeout", "value", (native, self, parameters) => {
    apply(native, self, parameters);
    const controller = new AbortController();
    schedule("timeout", () => abort(controller, new DOMException("signal timed out", "TimeoutError")), [], +parameters[0]);
    return signalOf(controller);
  });

  const now = () => floor(timeOrigin + readClock());
  wrap(Date, "now", "value", now);
  wrapConstructor("Date", {
    apply: (native) => dateText(construct(native, [now()])),
    construct: (native, parameters, target) =>
      construct(native, parameters.length > 0 ? parameters : [now()], target),
  });
  wrap(Performance.prototype, "now", "value", readClock);
  wrap(Performance.prototype, "timeOrigin", "get", () => timeOrigin);
  // Frameworks compare it with `performance.now()`, to drop events older than their listener.
  /** @type {WeakMap<Event, number>} */
  const stamps = new SafeWeakMap();
  wrap(Event.prototype, "timeStamp", "get", (native, event) => {
    apply(native, event, []);
    if (!stamps.has(event)) stamps.set(event, elapsed);
    return stamps.get(event);
  });
}

const { port1: taskSource, port2: taskSink } = new MessageChannel();
/** @type {(() => void) | undefined} */
let onTask;
taskSink.onmessage = () => onTask?.();

/** Resolves in a task of its own, in which native timers are not slowed for their nesting. */
const nextTask = () =>
  new Promise((resolve) => {
    onTask = () => resolve(undefined);
    postMessage(taskSource, 0);
  });

/** How many of the page's messages have been waited for since it last posted none. */
let messagesInARow = 0;

/** @type {(most: number, deadline: number) => Promise<void>} */
async function awaitMessages(most, deadline) {
  for (let count = 0; hasPosted && count < most && realTime() < deadline; count++) {
    hasPosted = false;
    await nextTask();
    messagesInARow = hasPosted ? messagesInARow + 1 : 0;
  }
}

/**
 * Frameworks spread a render over messages to themselves, which take none of the page's time. A page that renders for
 * ever gets its allowance once: at each timer anew, it would look like a hang.
 */
const finishMessages = () => awaitMessages(max(MOST_MESSAGES - messagesInARow, 1), Infinity);

/** Whether the page still posts messages to itself after this many more. @param {number} count */
export async function goesOnPosting(count) {
  await awaitMessages(count, realTime() + MOST_WAITING_MS);
  return hasPosted;
}

/** Resolves after real time has passed. @param {number} milliseconds */
export const realDelay = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** Resolves after the browser has rendered, and so has sent the events that belong to a frame. */
export const nextRendering = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));

/**
 * Makes the page's time stand still for work that takes real time, as it does for a request.
 * @param {number} limit In real milliseconds.
 * @returns {() => boolean} Ends the wait, and tells whether that was in time.
 */
export function holdClock(limit) {
  const hold = { until: realTime() + limit };
  holds.add(hold);
  return () => holds.delete(hold);
}

/** Whether something from outside may reach the page at this moment, without getting ahead of anything. */
export const isOpenToArrivals = () => isAdvancing && arrivals.length === 0;

/** Has it run as soon as the page's time passes again. @param {() => void} task */
export function arriveOnClock(task) {
  push(arrivals, task);
}

/** Runs at once what waits for the page's time. */
export function flushArrivals() {
  const tasks = arrivals;
  arrivals = [];
  for (const task of tasks) task();
}

/** Each arrival gets a task of its own. @param {number} deadline In real time. */
async function awaitOutside(deadline) {
  while ((arrivals.length > 0 || holds.size > 0) && realTime() < deadline) {
    if (arrivals.length > 0) {
      const [task, ...later] = arrivals;
      arrivals = later;
      task();
      await nextTask();
    } else {
      await realDelay(1);
    }
    holds.forEach((hold) => hold.until < realTime() && holds.delete(hold));
  }
  holds.clear();
  flushArrivals();
}

/**
 * Runs a timer as a native one, so that its errors and promise jobs take their usual course.
 * @param {Timer} timer
 */
async function fire(timer) {
  await nextTask();
  if (!timers.has(timer.id)) return;
  const { callback, kind, through } = timer;
  firings++;
  nesting = kind === "frame" ? 0 : timer.nesting;
  if (kind === "interval") arm(timer);
  else timers.delete(timer.id);
  if (typeof callback === "string") setTimeout(callback);
  else if (kind === "frame") setTimeout(() => runBecause({ kind }, callback, undefined, [timer.due]));
  else if (through) setTimeout(() => through(() => runBecause({ kind: "timer" }, callback, window, timer.parameters)));
  else setTimeout(() => runBecause({ kind: "timer" }, callback, window, timer.parameters));
  await new Promise((resolve) => setTimeout(resolve));
  nesting = 0;
}

/** @returns {Timer | undefined} */
function earliestTimer() {
  /** @type {Timer | undefined} */
  let earliest;
  timers.forEach((timer) => {
    if (!earliest || timer.due < earliest.due) earliest = timer;
  });
  return earliest;
}

/** Listing them also brings styles up to date, which is what starts a transition. */
const runningAnimations = () =>
  filter(Documents.getAnimations(document), (animation) => Animations.playState(animation) === "running");

/** How long the animation still runs. @type {(animation: Animation) => number} */
function timeLeft(animation) {
  const effect = Animations.effect(animation);
  const time = Animations.currentTime(animation);
  const rate = Animations.playbackRate(animation);
  if (!effect || typeof time !== "number" || rate === 0) return Infinity;
  return (
    (rate > 0 ? /** @type {number} */ (getComputedTiming(effect).endTime) - time : time) / max(rate, -rate)
  );
}

/**
 * Sets the clock, and moves the animations along.
 * @param {number} time
 * @param {Animation[]} animations
 */
async function moveTo(time, animations) {
  elapsed = max(elapsed, time);
  const passed = elapsed - animatedUntil;
  animatedUntil = elapsed;
  let anyEnded = false;
  for (const animation of animations) {
    const before = Animations.currentTime(animation);
    if (typeof before !== "number") continue;
    // An animation that ends within a millisecond ends now, whatever the rounding.
    const ends = timeLeft(animation) <= passed + 1;
    if (ends) attempt(() => Animations.finish(animation));
    else setAnimationTime(animation, before + passed * Animations.playbackRate(animation));
    anyEnded ||= ends;
  }
  if (anyEnded) await nextRendering();
}

/**
 * Lets up to `duration` milliseconds pass, and returns how many of them are left.
 * @param {number} duration
 */
export async function advance(duration) {
  isAdvancing = true;
  try {
    return await runUntil(elapsed + duration);
  } finally {
    isAdvancing = false;
  }
}

/** Returns how much time is left until `end`. @param {number} end */
async function runUntil(end) {
  const deadline = realTime() + MOST_WAITING_MS;
  let stop = end;
  await nextTask();
  for (;;) {
    if (hasPosted) await finishMessages();
    if (arrivals.length > 0 || holds.size > 0) await awaitOutside(deadline);
    if (hasPosted) await finishMessages();
    const timer = earliestTimer();
    if (timer && timer.due <= elapsed && timer.due <= stop) {
      stop = min(stop, elapsed + SLICE_MS);
      await fire(timer);
      continue;
    }
    if (elapsed >= stop) return max(floor(end - elapsed), 0);
    const animations = runningAnimations();
    let next = min(stop, timer?.due ?? Infinity);
    // Animations that end close together end in one frame.
    for (const animation of animations) next = min(next, elapsed + max(timeLeft(animation), SLICE_MS / 2));
    await moveTo(next, animations);
  }
}

/** In how many milliseconds each pending timer is due, and each running animation ends. */
export function pendingDelays() {
  /** @type {number[]} */
  const delays = [];
  timers.forEach((timer) => push(delays, max(timer.due - elapsed, 0)));
  deadlines.forEach(({ due }) => push(delays, max(due - elapsed, 0) + 1));
  for (const animation of runningAnimations()) push(delays, timeLeft(animation));
  return filter(delays, (delay) => delay < Infinity);
}
