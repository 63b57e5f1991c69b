// Finds the control of a step, if a user could use it now.

import { passTime, step } from "./app.mjs";

/** @import { App } from "./app.mjs" */

/** @typedef {{x: number, y: number}} Point */
/** @typedef {import("@playwright/test").JSHandle<any>} Control */
/** @typedef {import("@playwright/test").Locator | string} Target */

/**
 * A step on a control. It is impossible if the control is missing, disabled, hidden or covered.
 * @param {App} app
 * @param {string} verb
 * @param {{target: Target, at?: Point}} place
 * @param {(control: Control, point: Point) => Promise<unknown>} action
 */
export function useControl(app, verb, { target, at }, action) {
  return step(app, `${verb} ${target}`, async () => {
    // Workers and databases run in real time, so the control gets a moment to turn up.
    const deadline = Date.now() + (app.isRecognised ? 1000 : 3000);
    do {
      const control = await handleOf(app, target);
      const isThere = !!(await control?.evaluate((it) => it !== null));
      app.isRecognised ||= isThere && (typeof target !== "string" || /[#.[]/.test(target));
      const point = await control?.evaluate(aimAt, at);
      if (control && point) {
        app.controlsUsed++;
        return action(control, point);
      }
      // A framework may show it a tick later than it did in the scan.
      await passTime(app, isThere ? 0 : 50);
    } while (Date.now() < deadline);
    return false;
  });
}

/** It does not wait, since the page's time stands still. @type {(app: App, target: Target) => Promise<Control | undefined>} */
export async function handleOf(app, target) {
  return typeof target === "string" ? app.page.evaluateHandle(findControl, target) : (await target.elementHandles())[0];
}

/** Runs in the page. ` >>> ` enters a shadow root, and ` >> ` a frame. @param {string} selector */
function findControl(selector) {
  /** @type {any} */
  let found = document;
  for (const part of selector.split(/ >>>? /)) {
    found = (found?.contentDocument ?? found?.shadowRoot ?? found)?.querySelector(part) ?? null;
  }
  return found;
}

/**
 * Runs in the page. A point at which the pointer hits the element, and if possible none of its children.
 * @type {(element: any, at: Point | undefined) => Point | undefined}
 */
function aimAt(element, at) {
  if (!element || element.matches(":disabled")) return undefined;
  const root = element.getRootNode();
  const map = element.localName === "area" && element.closest("map");
  const shown = (map && root.querySelector(`img[usemap="#${CSS.escape(map.name)}"]`)) || element;
  const topAt = (/** @type {Point} */ { x, y }) => root.elementFromPoint(x, y);
  const parts = [0.5, 0.15, 0.85, ...Array.from({ length: 12 }, (_, index) => 0.04 + index / 12)];
  const view = element.ownerDocument.defaultView;
  /** @param {Point} point */
  const inPage = ({ x, y }) => {
    for (let frame = view.frameElement; frame; frame = frame.ownerDocument.defaultView.frameElement) {
      const [box, style] = [frame.getBoundingClientRect(), getComputedStyle(frame)];
      x += box.left + frame.clientLeft + parseFloat(style.paddingLeft);
      y += box.top + frame.clientTop + parseFloat(style.paddingTop);
    }
    return { x, y };
  };
  for (const scrolls of [!!view.frameElement, true]) {
    if (scrolls) shown.scrollIntoView({ block: "center", inline: "center", behavior: "instant" });
    const box = shown.getBoundingClientRect();
    const [left, top] = [Math.max(box.left, 0), Math.max(box.top, 0)];
    const [width, height] = [Math.min(box.right, view.innerWidth) - left, Math.min(box.bottom, view.innerHeight) - top];
    const grid = parts.flatMap((down) => parts.map((across) => [left + width * across, top + height * down]));
    const points = (at && !map ? [[box.left + at.x, box.top + at.y]] : grid)
      .map(([x, y]) => ({ x: Math.floor(x), y: Math.floor(y) }))
      .filter((point) => {
        let node = topAt(point);
        while (node && node !== element) node = node.assignedSlot ?? node.parentNode ?? node.host;
        return node;
      });
    if (points.length > 0) return inPage(points.find((point) => topAt(point) === element) ?? points[0]);
  }
  return undefined;
}

/** Whether the control takes the focus. @type {(control: Control) => Promise<boolean>} */
export function takeFocus(control) {
  return control.evaluate((element) => {
    element.focus({ preventScroll: true });
    return element.matches(":focus");
  });
}

/** Lets selectors enter closed shadow roots. @type {(app: App) => Promise<void>} */
export async function openShadowRoots(app) {
  await app.page.addInitScript(() => {
    const { attachShadow } = Element.prototype;
    Element.prototype.attachShadow = function (options) {
      return attachShadow.call(this, { ...options, mode: "open" });
    };
  });
}
