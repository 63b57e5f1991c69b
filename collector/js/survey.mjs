// Lists what a user could do next: the controls that can be reached, and the input that they listen for.

/* global DocumentFragment, HTMLAnchorElement, HTMLElement, HTMLLabelElement, HTMLOptionElement, HTMLTextAreaElement, document, location, window */

import { pendingDelays } from "./clock.mjs";
import { hasWrittenToADatabase } from "./databases.mjs";
import { reportSandboxedFrames, wayIntoFrame } from "./frames.mjs";
import { boxOf, findHit, isScrolledAway, styleOf } from "./geometry.mjs";
import { CONTROL_EVENTS, POINTER_EVENTS } from "./gestures.mjs";
import { heldHandlers, reactRoots, wrappedHandler } from "./held-handlers.mjs";
import { boundFunctions } from "./hidden-state.mjs";
import {
  Documents,
  Elements,
  Inputs,
  Nodes,
  SafeMap,
  Storages,
  Strings,
  collectionLength,
  exec,
  find,
  functionText,
  hash,
  hooks,
  includes,
  nativeGetter,
  push,
  round,
} from "./intrinsics.mjs";
import { listenersOf } from "./listeners.mjs";
import { htmlName, isVisible, shadowRootOf } from "./nodes.mjs";
import { isOffLimits } from "./off-limits.mjs";
import { isOfTheApp } from "./owners.mjs";
import { familyOf, queryAll, selectorOf } from "./selectors.mjs";
import { hasLargeHeap } from "./snapshot.mjs";
import { storages } from "./storage.mjs";
import { isFileField } from "./transfers.mjs";
import { END, reportGap } from "./wire.mjs";

/** A set of event types is a `bigint`. @type {Map<string, bigint>} */
const bitsByType = new SafeMap();
for (const [type, bit] of CONTROL_EVENTS) bitsByType.set(type, bit);

const MOST_CONTROLS = 250;
const MOST_OF_A_FAMILY = 12;
/** A large app has many families, and each step pays for the survey of all. */
const MOST_OF_A_FAMILY_IF_LARGE = 2;
/** How many members of a family are looked at to find those. */
const MOST_TESTED = 36;
const MOST_KINDS_OF_A_FAMILY = 16;
const MOST_OPTIONS = 50;
const LONGEST_TEXT = 1500;
const LONGEST_LABEL = 24;
const BUTTON_ROLES = ["button", "checkbox", "menuitem", "menuitemcheckbox", "menuitemradio", "option", "radio", "switch", "tab", "treeitem"];
/** How much of a field's text is told. */
const LONGEST_VALUE = 40;
/** What holds the fields that are filled in together. */
const GROUPS = "form, dialog, [role=form], [role=dialog], [role=alertdialog]";
const SUBMITTERS = "form button:not([type]), button[form]:not([type]), [type=submit], input[type=image]";
const UNTICKED = "input:is([type=checkbox], [type=radio]):not(:checked), :is([role=checkbox], [role=radio])[aria-checked=false]";
const BUTTON_TYPES = ["button", "checkbox", "image", "radio", "reset", "submit"];

/** The text of a native function, or of one that the browser has made from an attribute. */
const NO_CODE_OF_ITS_OWN = /\[native code\] \}$|^function on\w+\((?:event|evt)\b/;

const labelControl = nativeGetter(HTMLLabelElement.prototype, "control");
const linkAddress = nativeGetter(HTMLAnchorElement.prototype, "href");
const innerText = nativeGetter(HTMLElement.prototype, "innerText");
const optionValue = nativeGetter(HTMLOptionElement.prototype, "value");
const textAreaValue = nativeGetter(HTMLTextAreaElement.prototype, "value");
const firstShadowChild = nativeGetter(DocumentFragment.prototype, "firstElementChild");

/**
 * @typedef {object} Candidate
 * @property {Element} element
 * @property {string} role
 * @property {bigint} own The types of its own listeners.
 * @property {bigint} delegated The types of its ancestors' listeners.
 */

/**
 * What the browser makes of input to the element, without any listener.
 * @type {(element: any) => "field" | "file" | "select" | "button" | "combobox" | "link" | "plain"}
 */
function roleOf(element) {
  const role = nativeRoleOf(element);
  const declared = role === "plain" || role === "button" ? Elements.getAttribute(element, "role") : null;
  if (declared === "combobox" || (role === "button" && Elements.getAttribute(element, "aria-haspopup") === "listbox")) {
    return "combobox";
  }
  return declared && includes(BUTTON_ROLES, declared) ? "button" : role;
}

/** @type {(element: any) => "field" | "file" | "select" | "button" | "link" | "plain"} */
function nativeRoleOf(element) {
  switch (htmlName(element)) {
    case "input":
      if (includes(BUTTON_TYPES, Inputs.type(element))) return "button";
      return isFileField(element) ? "file" : Inputs.readOnly(element) ? "plain" : "field";
    case "textarea":
      return Elements.hasAttribute(element, "readonly") ? "plain" : "field";
    case "select":
      return "select";
    case "button":
    case "summary":
      return "button";
    case "area":
      return Elements.hasAttribute(element, "href") ? "link" : "plain";
    case "label":
      return labelControl(element) && !isVisible(labelControl(element)) ? "button" : "plain";
    case "a":
      return Strings.startsWith(linkAddress(element), `${location.origin}/`) ? "link" : "plain";
    default:
      return includes(["", "true", "plaintext-only"], Elements.getAttribute(element, "contenteditable"))
        ? "field"
        : "plain";
  }
}

let hasMetForeignCode = false;

/** @type {(callback: any) => string} */
function functionName(callback) {
  const target = boundFunctions.get(callback)?.[0];
  if (target) return functionName(target);
  const closure = typeof callback === "function" ? hooks.describeFunction(callback) : undefined;
  if (typeof callback === "function" && !closure && !hasMetForeignCode) {
    hasMetForeignCode = !exec(NO_CODE_OF_ITS_OWN, functionText(callback));
    if (hasMetForeignCode) reportGap("foreign-code");
  }
  return closure ? `${closure.script}.${closure.index}` : "";
}

/** Pages whose addresses differ only in their numbers are alike. @type {(address: string) => string} */
function withoutDigits(address) {
  let letters = "";
  for (let at = 0; at < address.length; at++) if (address[at] < "0" || address[at] > "9") letters += address[at];
  return letters;
}

/** Walks the document and its shadow trees. */
function findCandidates() {
  /** @type {Map<number, Candidate[]>} */
  const families = new SafeMap();
  /** One listener of each kind. In a large heap, only the app's own. @type {Map<number, object>} */
  const listeners = new SafeMap();
  /** @type {Map<number, number>} */
  const kindsOfAFamily = new SafeMap();
  const isLarge = hasLargeHeap();

  /** @type {(target: object, attributes?: string[]) => {events: bigint, functions: string}} */
  function listen(target, attributes) {
    let events = 0n;
    let functions = "";
    for (const { type, callback } of target === window ? [] : heldHandlers(target)) {
      events |= bitsByType.get(type) ?? 0n;
      const name = `${type} ${functionName(callback)} `;
      functions += name;
      if (isOfTheApp(callback)) listeners.set(hash(name), callback);
    }
    for (const { type, callback } of listenersOf(target, attributes)) {
      const name = `${type} ${functionName(callback)} `;
      // React's own listeners are bound functions, and the handlers that they stand for are known.
      if (!reactRoots.has(target) || !boundFunctions.has(callback)) events |= bitsByType.get(type) ?? 0n;
      if (isLarge && reactRoots.has(target) && boundFunctions.has(callback)) continue;
      functions += name;
      const inner = isLarge ? wrappedHandler(callback) : undefined;
      if (inner) listeners.set(hash(`${type} ${functionName(inner)}`), callback);
      else if (!isLarge || isOfTheApp(callback)) listeners.set(hash(name + familyOf(target)), callback);
    }
    return { events, functions };
  }

  const pageEvents = listen(window).events | listen(document).events;
  /** @type {[Element | null, bigint][]} */
  const queue = [[Documents.documentElement(document), pageEvents]];
  for (let at = 0; at < queue.length; at++) {
    const [first, delegated] = queue[at];
    for (let element = first; element; element = Elements.nextElementSibling(element)) {
      const attributes = Elements.getAttributeNames(element);
      const { events: own, functions } = listen(element, attributes);
      const root = shadowRootOf(element);
      const inside = own | delegated | (root ? listen(root).events : 0n);
      if (root) push(queue, [firstShadowChild(root), inside]);
      push(queue, [Elements.firstElementChild(element), inside]);

      const role = roleOf(element);
      const isBystander = role === "plain" && own === 0n;
      if (isBystander && ((delegated & POINTER_EVENTS) === 0n || (isLarge && !isMeantForAPointer(element)))) continue;
      // A library listens at these for what happens inside.
      if (isLarge && role === "plain" && Elements.matches(element, `${GROUPS}, label, [role=menu]`)) continue;
      if (!isVisible(element) || Elements.matches(element, ":disabled") || isOffLimits(element)) continue;
      let family = hash(`${familyOf(element)} ${role} ${functions}`);
      // The links of a menu look alike, but each leads somewhere else. So do the controls of a component library.
      const isLink = role === "link" && htmlName(element) === "a";
      if (isLink || (isLarge && role !== "plain")) {
        const kinds = kindsOfAFamily.get(family) ?? 0;
        const own = hash(withoutDigits(isLink ? linkAddress(element) : labelOf(element)), family);
        if (!families.has(own)) kindsOfAFamily.set(family, kinds + 1);
        if (families.has(own) || kinds < MOST_KINDS_OF_A_FAMILY) family = own;
      }
      const named = specWordOf(element);
      if (named) family = hash(named, family);
      const members = families.get(family) ?? [];
      push(members, { element, role, own, delegated });
      families.set(family, members);
    }
  }
  return { families, listeners, pageEvents };
}

/** What tells a control from others of its look. @type {(element: Element) => string} */
function labelOf(element) {
  const attribute = (/** @type {string} */ name) => Elements.getAttribute(element, name);
  const label = attribute("aria-label") ?? attribute("name") ?? attribute("placeholder") ?? attribute("type") ?? "";
  // A combobox shows its value.
  const text = roleOf(element) === "button" ? Nodes.textContent(element) : "";
  return Strings.slice(label + text, 0, LONGEST_LABEL + label.length);
}

/**
 * Whether a listener further up may well be meant for the element. Libraries listen for everything at the root.
 * @type {(element: Element) => boolean}
 */
function isMeantForAPointer(element) {
  if (Elements.matches(element, "[tabindex]:not([tabindex^='-']), [draggable=true], canvas")) return true;
  const parent = Nodes.parentElement(element);
  return styleOf(element, "cursor") === "pointer" && !!parent && styleOf(parent, "cursor") !== "pointer";
}

/** Whether the element invites a click, though it has no listener of its own. @type {(element: Element) => boolean} */
function looksActive(element) {
  const isHint = (/** @type {string} */ name) =>
    includes(["role", "tabindex", "draggable", "href"], name) || Strings.startsWith(name, "data-");
  return !!find(Elements.getAttributeNames(element), isHint) || styleOf(element, "cursor") === "pointer";
}

/** The strings of the user's spec. @type {string[]} */
let specWords = [];

/** @param {string[]} words */
export function favourWords(words) {
  specWords = words;
}

/** An invariant that names a control's text is likely to be broken with that control. @param {Element} element */
function specWordOf(element) {
  const text = specWords.length > 0 && Strings.trim(Nodes.textContent(Elements.closest(element, "label") ?? element) ?? "");
  return find(specWords, (word) => word === text);
}

/** @param {any} field */
function textOf(field) {
  const name = htmlName(field);
  const text = name === "input" ? Inputs.value(field) : name === "textarea" ? textAreaValue(field) : Nodes.textContent(field);
  return text && Elements.matches(field, "[type=password]") ? "*" : Strings.slice(text ?? "", 0, LONGEST_VALUE);
}

/** @type {(tokens: unknown[], candidate: Candidate) => void} */
function pushRole(tokens, { element, role }) {
  const attribute = (/** @type {string} */ name) => Elements.getAttribute(element, name) ?? "";
  push(tokens, role);
  if (role === "field") {
    const type = htmlName(element) === "input" ? Inputs.type(/** @type {any} */ (element)) : "multiline";
    const hint = `${attribute("id")} ${attribute("name")} ${attribute("inputmode")} ${attribute("aria-label")} ${attribute("autocomplete")}`;
    push(tokens, type, hint, attribute("placeholder"), attribute("min"), attribute("max"));
    push(tokens, attribute("pattern"), attribute("minlength"), attribute("maxlength"), textOf(element));
  } else if (role === "link") {
    push(tokens, htmlName(element) === "a" ? linkAddress(element) : "");
  } else if (role === "select") {
    const options = Elements.getElementsByTagName(element, "option");
    for (let at = 0; at < collectionLength(options) && at < MOST_OPTIONS; at++) {
      if (!Elements.matches(options[at], ":disabled, [hidden]")) push(tokens, optionValue(options[at]));
    }
    push(tokens, END, Elements.hasAttribute(element, "multiple"));
  } else if (role === "file") {
    push(tokens, attribute("accept"));
  }
}

/** While a menu or a dialog is open, libraries shut the pointer out of the rest. @param {Element} element */
const isBehindAModal = (element) =>
  styleOf(element, "pointer-events") === "none" || !!Elements.closest(element, "[inert], [aria-hidden=true]");

/** A dialog may have the buttons of its form outside that. @param {Element} element */
function groupOf(element) {
  const name = Elements.getAttribute(element, "form");
  const group = (name && Documents.getElementById(document, name)) || Elements.closest(element, GROUPS);
  return group && (Elements.querySelector(group, "form") ?? group);
}

/** Beside a form, only a button that names it sends it. @type {(element: Element, group: Element | null) => boolean} */
function submits(element, group) {
  const isBesideAForm = !!group && htmlName(group) === "form" && !Elements.matches(element, "form *, [form]");
  return !isBesideAForm && Elements.matches(element, SUBMITTERS);
}

/** Counts surveys, so that each shows other members of a large family. */
let surveys = 0;

const hasMedia = () => !!find(queryAll(document, "img, svg, canvas, video, iframe, object, embed"), isVisible);

/** A hash of the keys in local storage and of whether a database has been written, and 0 if nothing is stored. */
function storedKeys() {
  const storage = storages[0];
  let sum = hasWrittenToADatabase() ? 1 : 0;
  for (let at = 0; storage && at < Storages.length(storage); at++) {
    sum = (sum + hash(Storages.key(storage, at) ?? "")) >>> 0;
  }
  return sum;
}

/**
 * The document's controls as tokens, with what the sampler needs to know of them.
 * @param {[number, number] | null} corner Where it lies in the top one's viewport; null if it is out of reach.
 */
export function surveyPage(corner) {
  reportSandboxedFrames();
  const way = wayIntoFrame();
  const { families, listeners, pageEvents } = findCandidates();
  /** The forms and dialogs, by number. @type {Map<Element | null, number>} */
  const groups = new SafeMap();
  groups.set(null, 0);
  /** @type {Map<Element, string>} */
  const selectors = new SafeMap();
  /** @type {unknown[]} */
  const tokens = [];
  let screen = hash(withoutDigits(location.pathname));
  let count = 0;
  let hasFields = false;
  let hasOwnControls = false;

  /** @type {(candidate: Candidate, family: number, isOneOfMany: boolean) => boolean} */
  function pushControl(candidate, family, isOneOfMany) {
    const { element, role, own, delegated } = candidate;
    if (!corner) return false;
    const isBystander = own === 0n && role === "plain";
    // Hit tests are most of what a survey costs.
    const hit = findHit(element, isBystander || isOneOfMany ? "middle" : "any");
    // Where only descendants take the pointer, they stand for it.
    if (hit ? !hit.exact && isBystander : !isScrolledAway(element) || isBehindAModal(element)) return false;
    const { left, top, right, bottom } = boxOf(element);
    push(tokens, way + selectorOf(element, selectors), family, own, delegated, looksActive(element), !!specWordOf(element));
    push(tokens, round(corner[0] + left), round(corner[1] + top), round(right - left), round(bottom - top));
    const group = groupOf(element);
    if (!groups.has(group)) groups.set(group, groups.size);
    push(tokens, groups.get(group), submits(element, group), Elements.matches(element, UNTICKED));
    pushRole(tokens, candidate);
    hasFields ||= role === "field" || role === "file";
    hasOwnControls ||= !isBystander;
    return true;
  }

  /** @type {(wanted: (first: Candidate) => boolean) => void} */
  const pushFamilies = (wanted) =>
    families.forEach((members, family) => {
      if (!wanted(members[0])) return;
      const most = hasLargeHeap() ? MOST_OF_A_FAMILY_IF_LARGE : MOST_OF_A_FAMILY;
      const share = count < MOST_CONTROLS ? most : count < 2 * MOST_CONTROLS ? 1 : 0;
      const start = members.length > share ? hash(`${surveys}`) : 0;
      let shown = 0;
      for (let at = 0; at < members.length && at < MOST_TESTED && shown < share; at++) {
        if (pushControl(members[(start + at) % members.length], family, at >= 3)) shown++;
      }
      count += shown;
      if (shown > 0) screen = (screen + family) >>> 0;
    });
  pushFamilies(({ own, role }) => own !== 0n || role !== "plain");
  pushFamilies(({ own, role }) => own === 0n && role === "plain");
  surveys++;

  push(tokens, END, location.href, screen, storedKeys(), pageEvents);
  for (const delay of pendingDelays()) push(tokens, round(delay));
  push(tokens, END);
  const body = Documents.body(document);
  push(tokens, hasFields && body ? Strings.slice(innerText(body), 0, LONGEST_TEXT) : "");
  // A page with no control may still show something.
  push(tokens, !hasOwnControls && (!body || (Strings.trim(innerText(body)) === "" && !hasMedia())), hasLargeHeap());
  return { tokens, screen, listeners };
}
