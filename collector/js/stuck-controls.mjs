// Finds what a failed request has left disabled or busy. The collector decides whether that lasts.

/* global NodeFilter, TreeWalker, document */

import { Documents, Elements, Nodes, SafeMap, SafeSet, Strings, exec, filter, find, natives, push } from "./intrinsics.mjs";
import { htmlName, isVisible } from "./nodes.mjs";
import { isOffLimits } from "./off-limits.mjs";
import { findElement, queryAll, selectorOf } from "./selectors.mjs";
import { markLater, user } from "./signs.mjs";

const CONTROLS = "button, a[href], input:not([type=hidden]), select, textarea, [role=button]";
const TEXT_FIELDS = "textarea, input:is(:not([type]), [type=text], [type=search], [type=email], [type=number])";
const DISABLED = ":disabled, [aria-disabled=true], [aria-busy=true]";
const SPINNERS = "[aria-busy=true], progress:indeterminate, [role=progressbar]:not([aria-valuenow]), [class*=spinner i], .animate-spin";
/** Such as "Saving…" and "Loading orders...". */
const BUSY_TEXT = /^\s*(?:\p{Lu}\p{L}+ing|Please wait)\b[^.…]{0,30}(?:…|\.\.\.)\s*$/u;
/** The button of an error message, which helps nobody. */
const DISMISSAL = /^(?:[×✕✖x]|close.*|dismiss.*|ok|)$/i;
const RETRY = /retry|again|reload|refresh/i;
const MOST_REMEDIES = 10;

const { nextNode } = natives(TreeWalker.prototype);

/** The page before the request failed. Undefined if it fails as the page loads. @type {{usable: Set<unknown>, busy: Set<Element>} | undefined} */
let before;

/** @param {Element} control */
const labelOf = (control) => Strings.trim(Elements.getAttribute(control, "aria-label") ?? Nodes.textContent(control) ?? "");

const usableControls = () =>
  filter([...queryAll(document, CONTROLS)], (control) => isVisible(control) && !Elements.matches(control, DISABLED));

function busyElements() {
  const all = [...queryAll(document, SPINNERS)];
  const texts = Documents.createTreeWalker(document, document, NodeFilter.SHOW_TEXT);
  for (let text = nextNode(texts); text; text = nextNode(texts)) {
    const parent = exec(BUSY_TEXT, Nodes.nodeValue(text) ?? "") && Nodes.parentElement(text);
    if (parent && !Elements.closest(parent, "a, [role=menuitem]")) push(all, parent);
  }
  return filter(all, (element) => Elements.checkVisibility(element, { visibilityProperty: true, opacityProperty: true }));
}

export const stuckControls = {
  /** A request of the next action will fail. */
  expectFailure() {
    before = { usable: new SafeSet(), busy: new SafeSet(busyElements()) };
    for (const control of usableControls()) before.usable.add(control).add(labelOf(control));
    return true;
  },

  /** Its selector, its text, and whether it is disabled. It gives null if the page offers a way on. */
  stuckControl() {
    const earlier = before;
    /** @param {Element} control */
    const isAWayOn = (control) =>
      earlier
        ? !earlier.usable.has(control) && !earlier.usable.has(labelOf(control)) && !exec(DISMISSAL, labelOf(control))
        : exec(RETRY, labelOf(control));
    const form = user.target && Elements.closest(user.target, "form");
    const senders = [user.target, ...(form ? queryAll(form, "button:not([type=button], [type=reset]), [type=submit]") : [])];
    const disabled = find(senders, (it) => it && earlier?.usable.has(it) && isVisible(it) && Elements.matches(it, DISABLED));
    const stuck = disabled ?? find(busyElements(), (element) => !earlier?.busy.has(element));
    if (!stuck || find(usableControls(), isAWayOn)) return null;
    const selector = selectorOf(stuck, new SafeMap());
    markLater("stuck-ui", selector, [stuck]);
    return [selector, Strings.slice(labelOf(stuck), 0, 40), !!disabled];
  },

  /** @param {string} selector */
  isStuck(selector) {
    const element = findElement(selector);
    if (!element || !isVisible(element)) return false;
    return Elements.matches(element, DISABLED) || !!find(busyElements(), (busy) => busy === element);
  },

  /** The controls that might free it, those of its form or dialog first. Each has whether it takes text. @param {string} selector */
  remedies(selector) {
    const stuck = findElement(selector);
    const group = stuck && Elements.closest(stuck, "form, dialog, [role=dialog], main");
    /** @param {Element} control */
    const staysHere = (control) => htmlName(control) !== "a" || Elements.matches(control, "[href='#'], [href='']");
    const all = filter(usableControls(), (it) => staysHere(it) && !isOffLimits(it) && htmlName(it) !== "select");
    const near = filter(all, (control) => group && Nodes.contains(group, control));
    /** @type {[string, boolean][]} */
    const remedies = [];
    for (const control of [...near, ...filter(all, (it) => !find(near, (other) => other === it))]) {
      if (remedies.length < MOST_REMEDIES) push(remedies, [selectorOf(control, new SafeMap()), Elements.matches(control, TEXT_FIELDS)]);
    }
    return remedies;
  },
};
