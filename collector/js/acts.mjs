// The parts of a step that happen inside the page. Each returns null if a user could not do it now.

/* global HTMLElement, HTMLFormElement, HTMLInputElement, HTMLOptionElement, HTMLSelectElement, HTMLTextAreaElement, Selection, document */

import { noteEntered } from "./entered.mjs";
import { splitAtFrame } from "./frames.mjs";
import { boxOf, cornerOfFrame, findHit, hitAt, reveal } from "./geometry.mjs";
import { Documents, Elements, Inputs, Nodes, find, floor, includes, nativeSetter, natives, uncurry } from "./intrinsics.mjs";
import { htmlName, isVisible } from "./nodes.mjs";
import { isOffLimits } from "./off-limits.mjs";
import { findElement, queryAll } from "./selectors.mjs";
import { dropOn, pasteInto } from "./transfers.mjs";

/** Fields whose value comes from a picker, not from typing. */
const PICKED_TYPES = ["color", "date", "datetime-local", "month", "range", "time", "week"];

const HtmlElements = natives(HTMLElement.prototype);
const setInputValue = nativeSetter(HTMLInputElement.prototype, "value");
const Selects = natives(HTMLSelectElement.prototype);
const setSelectValue = nativeSetter(HTMLSelectElement.prototype, "value");
const Options = natives(HTMLOptionElement.prototype);
const setSelected = nativeSetter(HTMLOptionElement.prototype, "selected");
const selectTextArea = uncurry(HTMLTextAreaElement.prototype.select);
const selectChildren = uncurry(Selection.prototype.selectAllChildren);
const requestSubmit = uncurry(HTMLFormElement.prototype.requestSubmit);
const dispatchEvent = uncurry(EventTarget.prototype.dispatchEvent);
const { Event, getSelection } = globalThis;

/**
 * The element, scrolled into view, with a point at which it can be hit.
 * @type {(selector: string) => {element: any, hit: import("./geometry.mjs").Hit} | undefined}
 */
function reach(selector) {
  const element = findElement(selector);
  if (!element || !isVisible(element) || Elements.matches(element, ":disabled")) return undefined;
  if (isOffLimits(element)) return undefined;
  let hit = findHit(element, "best");
  if (!hit) {
    reveal(element);
    hit = findHit(element, "best");
  }
  return hit && { element, hit };
}

/** @type {(element: Element) => boolean} */
const hasFocus = (element) => Nodes.isConnected(element) && Elements.matches(element, ":focus");

/** @type {(selector: string) => any} */
function focusOn(selector) {
  const element = reach(selector)?.element;
  if (!element || !htmlName(element)) return undefined;
  HtmlElements.focus(element, { preventScroll: true });
  return hasFocus(element) ? element : undefined;
}

/** No input event opens a picker in a headless browser, so this sends what a choice in one would. @param {Element} element */
function announceChoice(element) {
  dispatchEvent(element, new Event("input", { bubbles: true, composed: true }));
  dispatchEvent(element, new Event("change", { bubbles: true }));
}

const ownActs = {
  /** `Presence` in `src/replay.rs`. @param {string} selector */
  presence(selector) {
    const element = findElement(selector);
    if (!element) return "missing";
    if (!isVisible(element)) return "hidden";
    if (isOffLimits(element)) return "off-limits";
    return Elements.matches(element, ":disabled") ? "disabled" : "shown";
  },

  /**
   * Where in the viewport to put the pointer.
   * @type {(selector: string, at: {x: number, y: number} | null) => [number, number] | null}
   */
  aim(selector, at) {
    const reached = reach(selector);
    if (!reached) return null;
    const { left, top } = boxOf(reached.element);
    const hit = at ? hitAt(reached.element, floor(left + at.x), floor(top + at.y)) : reached.hit;
    return hit ? [hit.x, hit.y] : null;
  },

  /** @type {(selector: string) => true | null} */
  focus: (selector) => (focusOn(selector) ? true : null),

  /** @type {(selector: string) => true | null} */
  blur(selector) {
    const element = focusOn(selector);
    if (element) HtmlElements.blur(element);
    return element ? true : null;
  },

  /**
   * Selects a field's text and returns true, for the collector to type over it. Sets a picker's value
   * and returns false.
   * @type {(selector: string, text: string) => boolean | null}
   */
  beginInput(selector, text) {
    const field = focusOn(selector);
    if (!field) return null;
    noteEntered(text);
    const name = htmlName(field);
    if (name === "input" && includes(PICKED_TYPES, Inputs.type(field))) {
      const before = Inputs.value(field);
      setInputValue(field, text);
      if (Inputs.value(field) !== before) announceChoice(field);
      return false;
    }
    if (name === "input") Inputs.select(field);
    else if (name === "textarea") selectTextArea(field);
    else selectChildren(getSelection(), field);
    return true;
  },

  /** @type {(selector: string, value: string) => true | null} */
  choose(selector, value) {
    const select = focusOn(selector);
    if (!select || htmlName(select) !== "select") return null;
    const before = Selects.value(select);
    if (before === value) return true;
    setSelectValue(select, value);
    if (Selects.selectedIndex(select) < 0) {
      setSelectValue(select, before);
      return null;
    }
    noteEntered(value);
    announceChoice(select);
    return true;
  },

  /** @type {(selector: string, values: string[]) => true | null} */
  chooseMany(selector, values) {
    const select = focusOn(selector);
    if (!select || htmlName(select) !== "select" || !Selects.multiple(select)) return null;
    const options = /** @type {HTMLOptionElement[]} */ ([...Selects.options(select)]);
    if (find(values, (value) => !find(options, (option) => Options.value(option) === value)) !== undefined) return null;
    const differs = (/** @type {HTMLOptionElement} */ option) => Options.selected(option) !== includes(values, Options.value(option));
    if (!find(options, differs)) return true;
    for (const option of options) setSelected(option, includes(values, Options.value(option)));
    announceChoice(select);
    return true;
  },

  /**
   * Returns whether the collector is to insert the text.
   * @type {(selector: string, transfer: import("./transfers.mjs").Transfer) => boolean | null}
   */
  paste(selector, transfer) {
    const element = focusOn(selector) ?? reach(selector)?.element;
    if (!element) return null;
    noteEntered(transfer.text);
    // Without a focus, the event goes to the body.
    const target = htmlName(element) === "html" ? (Documents.body(document) ?? element) : element;
    return pasteInto(target, transfer) && Elements.matches(element, ":read-write");
  },

  /** @type {(selector: string, transfer: import("./transfers.mjs").Transfer) => true | null} */
  drop(selector, transfer) {
    const reached = reach(selector);
    if (reached) dropOn(reached.element, reached.hit, transfer);
    return reached ? true : null;
  },

  /** @type {(selector: string) => true | null} */
  submit(selector) {
    const form = reach(selector)?.element;
    if (!form || htmlName(form) !== "form") return null;
    const buttons = queryAll(document, "button:not([type=button], [type=reset]), input[type=submit]");
    if (find(buttons, (button) => Nodes.contains(form, button) && isOffLimits(button))) return null;
    requestSubmit(form);
    return true;
  },
};

/** Turns a point in a frame's viewport into one in this. @type {(frame: Element, point: [number, number]) => [number, number] | null} */
function aimThrough(frame, point) {
  const box = () => {
    const corner = cornerOfFrame(frame);
    const [left, top] = [floor(corner[0] + point[0]), floor(corner[1] + point[1])];
    return { left, top, right: left, bottom: top };
  };
  reveal(frame, box);
  const hit = hitAt(frame, box().left, box().top);
  return hit ? [hit.x, hit.y] : null;
}

/** Each hands a selector that leads into a frame to that frame. */
export const acts = Object.fromEntries(
  Object.entries(ownActs).map(([name, /** @type {Function} */ act]) => {
    /** @type {(selector: string, detail: any) => unknown} */
    const anywhere = (selector, detail) => {
      const split = splitAtFrame(selector);
      if (!split) return act(selector, /** @type {never} */ (detail));
      const { outer, inner, frame } = split;
      if (name === "presence") {
        const presence = frame ? ownActs.presence(outer) : "missing";
        return presence === "shown" ? frame?.runtime.presence(inner) : presence;
      }
      const element = frame && reach(outer)?.element;
      const result = element ? frame?.runtime[name](inner, detail) : null;
      return name === "aim" && result ? aimThrough(element, result) : result;
    };
    return [name, anywhere];
  }),
);
