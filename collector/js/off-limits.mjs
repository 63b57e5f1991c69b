// The controls that a scan leaves alone: those of `--skip`, and those that log out.

/* global Element */

import { ELEMENT_NODE, Elements, Events, Nodes, Strings, apply, attempt, exec, find, uncurry } from "./intrinsics.mjs";
import { containerOf } from "./selectors.mjs";
import { wrap } from "./wrap.mjs";

const LOGS_OUT =
  /(?:^|[^a-z])(?:(?:log|sign)[\s_-]?(?:me\s)?(?:out|off)|abmelden|ausloggen|d[ée]connexion|d[ée]connecter|cerrar sesi[óo]n|uitloggen|wyloguj|logga ut)(?![a-z])|выйти|退出登录|登出|ログアウト|로그아웃/i;
/** A longer text is a sentence that mentions it, or a menu that holds it. */
const LONGEST_LABEL = 28;
const CONTROLS = "a, button, input, [role=button], [role=menuitem], [role=link]";
const LABELS = ["aria-label", "title", "value", "alt", "id", "name", "data-testid"];
const INPUT_EVENTS = "click dblclick auxclick contextmenu pointerdown pointerup mousedown mouseup drop".split(" ");

const listen = uncurry(EventTarget.prototype.addEventListener);

/** @type {string[]} */
let skipped = [];
let avoidsLogout = false;

/** @type {(element: Element) => boolean} */
function logsOut(element) {
  const isControl = Elements.matches(element, CONTROLS);
  if (isControl || !Elements.firstElementChild(element)) {
    const text = Strings.trim(Nodes.textContent(element) ?? "");
    if (text.length <= LONGEST_LABEL && exec(LOGS_OUT, text)) return true;
  }
  return isControl && !!find(LABELS, (name) => exec(LOGS_OUT, Elements.getAttribute(element, name) ?? ""));
}

/** Whether the element is such a control, or lies in one. @type {(element: Element) => boolean} */
export function isOffLimits(element) {
  if (skipped.length === 0 && !avoidsLogout) return false;
  for (let around = /** @type {Element | undefined} */ (element); around; around = containerOf(around)) {
    const here = around;
    if (find(skipped, (selector) => Elements.matches(here, selector))) return true;
    if (avoidsLogout && logsOut(here)) return true;
  }
  return false;
}

/** @type {(selectors: string[], withLogout: boolean) => void} */
export function setLimits(selectors, withLogout) {
  skipped = selectors;
  avoidsLogout = withLogout;
}

/** Stops the input that reaches such a control all the same: through a label, the Enter key or a drag. */
export function blockStrayInput() {
  /** @param {Event} event */
  const block = (event) => {
    const target = /** @type {Element} */ (Events.composedPath(event)[0]);
    if (attempt(() => Nodes.nodeType(target)) !== ELEMENT_NODE || !isOffLimits(target)) return;
    Events.preventDefault(event);
    Events.stopImmediatePropagation(event);
  };
  const types = [...INPUT_EVENTS, "keydown", "keypress", "keyup", "submit"];
  /** @param {EventTarget} root */
  const guard = (root) => {
    for (let at = 0; at < types.length; at++) listen(root, types[at], block, true);
  };
  guard(globalThis);
  // The window is not told which element of a closed root an event is for, and `submit` leaves no root.
  wrap(Element.prototype, "attachShadow", "value", (native, host, parameters) => {
    const root = apply(native, host, parameters);
    guard(root);
    return root;
  });
}
