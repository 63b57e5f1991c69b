// Where a pointer can reach an element.

/* global CSSStyleDeclaration, DOMRectReadOnly, Element, document, window */

import { boundsOfArea, shownAs } from "./image-maps.mjs";
import {
  Documents,
  Elements,
  ShadowRoots,
  Strings,
  floor,
  includes,
  max,
  min,
  nativeGetter,
  natives,
  uncurry,
} from "./intrinsics.mjs";
import { shadowRootOf } from "./nodes.mjs";
import { isOffLimits } from "./off-limits.mjs";
import { containerOf } from "./selectors.mjs";

/** @typedef {{left: number, top: number, right: number, bottom: number}} Box */
/** @typedef {{x: number, y: number, exact: boolean}} Hit `exact` unless a descendant takes the pointer. */

/** Where in a box to try, as fractions of its sides. */
const PROBES = [
  [0.5, 0.5],
  [0.15, 0.5],
  [0.85, 0.5],
  [0.5, 0.15],
  [0.5, 0.85],
  [0.04, 0.04],
  [0.96, 0.96],
];

/** How many pixels from the window's edges a corner is tested, which is clear of a scroll bar. */
const CORNER = 20;

const Rectangles = natives(DOMRectReadOnly.prototype);
const innerWidth = nativeGetter(globalThis, "innerWidth");
const innerHeight = nativeGetter(globalThis, "innerHeight");
const assignedSlot = nativeGetter(Element.prototype, "assignedSlot");
const propertyValue = uncurry(CSSStyleDeclaration.prototype.getPropertyValue);
const scrollElementBy = uncurry(Element.prototype.scrollBy);
const { getComputedStyle } = globalThis;

/** @type {(element: Element, property: string) => string} */
export const styleOf = (element, property) => propertyValue(getComputedStyle(element), property);

/** @type {(element: Element) => Box} */
export function boxOf(element) {
  const shown = shownAs(element);
  const rectangle = Elements.getBoundingClientRect(shown);
  const [left, top] = [Rectangles.left(rectangle), Rectangles.top(rectangle)];
  const area = shown === element ? undefined : boundsOfArea(element);
  if (!area) return { left, top, right: Rectangles.right(rectangle), bottom: Rectangles.bottom(rectangle) };
  const scale = Rectangles.width(rectangle) / (Elements.clientWidth(shown) || 1);
  return {
    left: left + area.left * scale,
    top: top + area.top * scale,
    right: left + area.right * scale,
    bottom: top + area.bottom * scale,
  };
}

/** Where the document in a frame begins. @type {(frame: Element) => [number, number]} */
export function cornerOfFrame(frame) {
  const { left, top } = boxOf(frame);
  const padding = (/** @type {string} */ side) => +Strings.slice(styleOf(frame, `padding-${side}`), 0, -2) || 0;
  return [left + Elements.clientLeft(frame) + padding("left"), top + Elements.clientTop(frame) + padding("top")];
}

/** @returns {Box} */
const viewportBox = () => ({ left: 0, top: 0, right: innerWidth(window), bottom: innerHeight(window) });

/** The element around `element` as it is rendered. @type {(element: Element) => Element | undefined} */
const renderedParent = (element) => assignedSlot(element) ?? containerOf(element);

/** @type {(element: Element, x: number, y: number) => Hit | undefined} */
export function hitAt(element, x, y) {
  let top = Documents.elementFromPoint(document, x, y);
  for (let root; top && (root = shadowRootOf(top));) {
    const inner = ShadowRoots.elementFromPoint(root, x, y);
    if (!inner || inner === top) break;
    top = inner;
  }
  for (let around = top ?? undefined; around; around = renderedParent(around)) {
    if (around === element) return top && isOffLimits(top) ? undefined : { x, y, exact: top === element };
  }
  return undefined;
}

/**
 * A point of the viewport at which the pointer hits `element`.
 * @param {Element} element
 * @param {"middle" | "any" | "best"} effort Whether to try one point, several until one hits, or
 *   several until one hits the element itself and not a descendant.
 * @returns {Hit | undefined}
 */
export function findHit(element, effort) {
  const box = boxOf(element);
  const viewport = viewportBox();
  const [left, top] = [max(box.left, 0), max(box.top, 0)];
  const [width, height] = [min(box.right, viewport.right) - left, min(box.bottom, viewport.bottom) - top];
  /** @type {Hit | undefined} */
  let found;
  for (const [across, down] of width > 0 && height > 0 ? PROBES : []) {
    const hit = hitAt(element, floor(left + width * across), floor(top + height * down));
    if (hit?.exact || effort === "middle" || (hit && effort === "any")) return hit;
    found ??= hit;
  }
  return found;
}

/**
 * Calls `visit` with each box around `element` that a user can scroll and that hides the element's
 * middle, innermost first, and with the distance that would show it.
 * @param {Element} element
 * @param {(scroller: Element, left: number, top: number) => void} visit
 * @param {() => Box} part The part of the element that matters.
 */
function forEachHidingScroller(element, visit, part = () => boxOf(element)) {
  const root = Documents.documentElement(document);
  const body = Documents.body(document);
  for (let around = renderedParent(shownAs(element)); around; around = renderedParent(around)) {
    const isPage = around === root;
    const scroller = isPage ? (Documents.scrollingElement(document) ?? root) : around;
    const hasRoomAcross = Elements.scrollWidth(scroller) > Elements.clientWidth(scroller);
    const hasRoomDown = Elements.scrollHeight(scroller) > Elements.clientHeight(scroller);
    if (!hasRoomAcross && !hasRoomDown) continue;

    /** @param {string} property */
    const allows = (property) => {
      const overflow = styleOf(/** @type {Element} */ (around), property);
      if (!isPage) return includes(["auto", "scroll"], overflow);
      // The page takes its overflow from the body, unless the root has its own.
      return !includes(
        ["hidden", "clip"],
        overflow === "visible" && body ? styleOf(body, property) : overflow,
      );
    };
    /** @type {(start: number, end: number, from: number, to: number) => number} */
    const distance = (start, end, from, to) => {
      const middle = (start + end) / 2;
      return middle >= from && middle < to ? 0 : middle - (from + to) / 2;
    };
    const [box, frame] = [part(), isPage ? viewportBox() : boxOf(around)];
    const left =
      hasRoomAcross && allows("overflow-x") ? distance(box.left, box.right, frame.left, frame.right) : 0;
    const top =
      hasRoomDown && allows("overflow-y") ? distance(box.top, box.bottom, frame.top, frame.bottom) : 0;
    if (left !== 0 || top !== 0) visit(scroller, left, top);
  }
}

/** Whether scrolling could bring the element into view. @type {(element: Element) => boolean} */
export function isScrolledAway(element) {
  let isAway = false;
  forEachHidingScroller(element, () => (isAway = true));
  return isAway;
}

/**
 * Unlike `scrollIntoView`, it leaves alone the boxes that a user cannot scroll.
 * @param {Element} element
 * @param {() => Box} [part] The part of it to show.
 */
export function reveal(element, part) {
  /** @type {(scroller: Element, left: number, top: number) => void} */
  const scroll = (scroller, left, top) => scrollElementBy(scroller, { left, top, behavior: "instant" });
  forEachHidingScroller(element, scroll, part);
}

/** Whether one fixed element takes the pointer in all corners of the window, as that behind a dialog does. */
export function hasBackdrop() {
  const [right, bottom] = [innerWidth(window) - CORNER, innerHeight(window) - CORNER];
  const cover = Documents.elementFromPoint(document, CORNER, CORNER);
  if (!cover || styleOf(cover, "position") !== "fixed" || Elements.matches(cover, "canvas, svg")) return false;
  const isAt = (/** @type {number} */ x, /** @type {number} */ y) => Documents.elementFromPoint(document, x, y) === cover;
  return isAt(right, CORNER) && isAt(CORNER, bottom) && isAt(right, bottom);
}
