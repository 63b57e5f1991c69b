// Frames of the same origin. Each has a runtime of its own, which the one around it drives.

/* global document, window */

import {
  Elements,
  Promise,
  SafeMap,
  Strings,
  attempt,
  floor,
  min,
  nativeGetter,
  push,
} from "./intrinsics.mjs";
import { findElement, queryAll, selectorOf } from "./selectors.mjs";
import { reportGap } from "./wire.mjs";

/** Steps from a frame into its document. */
const INTO_FRAME = " >> ";

/**
 * @typedef {object} Frame
 * @property {Record<string, (...parameters: any[]) => any>} runtime What `start` in `main.mjs` gave it.
 * @property {() => void} [onGone]
 */

/** By their elements. @type {Map<Element, Frame>} */
export const frames = new SafeMap();

const frameCount = nativeGetter(globalThis, "length");
const ownElement = nativeGetter(globalThis, "frameElement")(window);

/** The runtime of the document around this one. @type {Frame["runtime"] | undefined} */
export const outerRuntime = ownElement ? Reflect.get(window.parent, "__foreclick").runtime() : undefined;

/** What comes before each selector of this document. @type {() => string} */
export const wayIntoFrame = () => attempt(() => outerRuntime?.wayInto(ownElement)) ?? "";

/** What a frame's runtime calls in this one. */
export const hosting = {
  /** @type {(element: Element) => string} */
  wayInto: (element) => wayIntoFrame() + selectorOf(element, new SafeMap()) + INTO_FRAME,

  /** @type {(element: Element, runtime: Frame["runtime"] | undefined) => void} */
  setFrame(element, runtime) {
    frames.get(element)?.onGone?.();
    if (runtime) frames.set(element, { runtime });
    else frames.delete(element);
  },
};

/** Without a runtime, it says that this document is going. @param {object} [runtime] */
export const tellOuterRuntime = (runtime) => outerRuntime?.setFrame(ownElement, runtime);

/** Starts the runtime in each frame that has had no script to do so. */
export function wakeFrames() {
  for (let at = 0; at < frameCount(window); at++) attempt(() => Reflect.get(window[at], "__foreclickStart")?.());
}

/** Calls a method of each frame's runtime, and lists the results. @type {(method: string, ...rest: unknown[]) => any[]} */
export function askFrames(method, ...rest) {
  /** @type {unknown[]} */
  const answers = [];
  frames.forEach(({ runtime }) => push(answers, runtime[method](...rest)));
  return answers;
}

/**
 * Splits a selector that leads into a frame. Undefined for any other.
 * @type {(selector: string) => {outer: string, inner: string, frame: Frame | undefined} | undefined}
 */
export function splitAtFrame(selector) {
  const end = Strings.indexOf(selector, INTO_FRAME);
  if (end < 0) return undefined;
  const outer = Strings.slice(selector, 0, end);
  const element = findElement(outer);
  return { outer, inner: Strings.slice(selector, end + INTO_FRAME.length), frame: element && frames.get(element) };
}

/** As much of `duration` as may pass in this document before a frame must catch up. @type {(duration: number, slice: number) => number} */
export function untilFramesAreDue(duration, slice) {
  let until = duration;
  for (const delays of askFrames("pendingDelays")) {
    for (let at = 0; at < delays.length; at++) until = min(until, floor(delays[at]) + slice);
  }
  return until;
}

/** Lets the same time pass in each frame. The promises of a frame that goes never settle. @param {number} duration */
export async function advanceFrames(duration) {
  /** @type {[Element, Frame][]} */
  const present = [];
  frames.forEach((frame, element) => push(present, [element, frame]));
  for (const [element, frame] of present) {
    if (frames.get(element) !== frame) continue;
    await new Promise((resolve) => {
      frame.onGone = () => resolve(undefined);
      frame.runtime.catchUp(duration, frame.onGone);
    });
  }
}

export function reportSandboxedFrames() {
  for (const element of queryAll(document, "iframe[sandbox~=allow-scripts]:not([sandbox~=allow-same-origin])")) {
    if (Elements.hasAttribute(element, "src")) reportGap("sandboxed-frame");
  }
}
