// Reports what a person does in the page, for `foreclick record`. `src/flow/recorder.rs` makes steps of it.

/* global Element, HTMLElement, addEventListener, document, window */

import { SafeMap } from "./intrinsics.mjs";
import { selectorOf } from "./selectors.mjs";

const BUTTONS = ["primary", "auxiliary", "secondary", "back", "forward"];
const CONTROLS = "a, button, input, label, select, summary, textarea, [role=button]";
const NOT_TYPED = "input:is([type=button], [type=checkbox], [type=file], [type=image], [type=radio], [type=reset], [type=submit])";
/** The keys that do more in a field than change its text. */
const COMMAND_KEYS = ["Enter", "Escape", "Tab", "ArrowUp", "ArrowDown"];
const MODIFIERS = ["Alt", "Control", "Meta", "Shift"];
const LONGEST_LABEL = 40;

/** Those that have been password fields, which a button may turn into text fields. @type {WeakSet<Element>} */
const secretFields = new WeakSet();

/** Child indices from the top. */
function framePath() {
  /** @type {number[]} */
  const path = [];
  for (let frame = /** @type {Window} */ (window); frame !== frame.parent; frame = frame.parent) {
    let index = 0;
    while (index < frame.parent.length && frame.parent[index] !== frame) index++;
    path.unshift(index);
  }
  return path;
}

/** @type {(element: Element) => string[][]} */
function selectorsOf(element) {
  const selectors = [selectorOf(element, new SafeMap()).split(" >>> ")];
  const label = element.getAttribute("aria-label");
  const text = element.matches("a, button") ? element.textContent?.trim() : "";
  if (label) selectors.push([`aria/${label}`]);
  else if (text && text.length <= LONGEST_LABEL) selectors.push([`text/${text}`]);
  return selectors;
}

/** @type {(element: any) => boolean} */
const isField = (element) =>
  element instanceof HTMLElement &&
  (element.isContentEditable || (element.matches("input, select, textarea") && !element.matches(NOT_TYPED)));

/** @type {(event: MouseEvent | KeyboardEvent) => string[]} */
const heldKeys = (event) => MODIFIERS.filter((key) => event.getModifierState(key));

/** @param {(message: string) => void} binding */
export function startRecording(binding) {
  const { stringify } = JSON;
  /** @type {(types: string[], describe: (event: any, target: any) => object | undefined) => void} */
  function report(types, describe) {
    /** @param {Event} event */
    const listener = (event) => {
      const step = event.isTrusted ? describe(event, event.composedPath()[0]) : undefined;
      if (step) binding(stringify({ ...step, frame: framePath() }));
    };
    for (const type of types) addEventListener(type, listener, true);
  }

  /** The page may change between the press and the click, so the target is named at the press. @type {object | undefined} */
  let pressed;
  report(["pointerdown"], (event, target) => {
    const element = target instanceof Element ? (target.closest(CONTROLS) ?? target) : document.documentElement;
    const { left, top } = element.getBoundingClientRect();
    const [offsetX, offsetY] = [Math.round(event.clientX - left), Math.round(event.clientY - top)];
    pressed = element.matches("select") ? undefined : { selectors: selectorsOf(element), offsetX, offsetY };
    return undefined;
  });
  // A click that a label or a key sets off has no press of its own.
  report(["click", "auxclick", "contextmenu"], (event) => {
    const [place, type] = [pressed, event.detail === 2 ? "doubleClick" : "click"];
    pressed = undefined;
    return place && { type, ...place, button: BUTTONS[event.button], held: heldKeys(event) };
  });
  report(["focusin", "input"], (event, target) => {
    if (!isField(target)) return undefined;
    if (target.matches("[type=password i], [autocomplete*=password], [autocomplete=one-time-code]")) secretFields.add(target);
    if (event.type !== "input") return undefined;
    const value = target.isContentEditable ? target.innerText : target.value;
    return { type: "change", selectors: selectorsOf(target), value: secretFields.has(target) ? null : value };
  });
  report(["keydown"], (event, target) => {
    const isText = isField(target) && (!COMMAND_KEYS.includes(event.key) || (event.key === "Enter" && target.matches("textarea")));
    pressed = undefined;
    return isText || MODIFIERS.includes(event.key) ? undefined : { type: "key", key: event.key, held: heldKeys(event) };
  });
  report(["scroll"], (_, target) => {
    const isPage = target === document;
    const { scrollLeft, scrollTop } = isPage ? (document.scrollingElement ?? document.documentElement) : target;
    if (isField(target)) return undefined;
    return { type: "scroll", selectors: isPage ? [] : selectorsOf(target), x: Math.round(scrollLeft), y: Math.round(scrollTop) };
  });
}
