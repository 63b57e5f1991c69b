// Names elements in a way that holds in another run, and finds them by those names.

/* global CSS, DocumentFragment, NodeList, document, window */

import {
  Documents,
  ELEMENT_NODE,
  Elements,
  Nodes,
  SafeMap,
  SafeWeakMap,
  ShadowRoots,
  Strings,
  attempt,
  find,
  nativeGetter,
  natives,
  push,
} from "./intrinsics.mjs";
import { shadowRootOf } from "./nodes.mjs";
import { firstClass, hasUnstableClass, stableValue, stableWord } from "./stable-words.mjs";

/** Steps from a shadow host into its root. An escaped identifier never holds it. */
const INTO_SHADOW = " >>> ";
/** The attributes that tests name elements by. */
const TEST_IDS = ["data-testid", "data-test-id", "data-test", "data-cy", "data-qa"];
/** Other attributes that may tell an element from the rest, the most telling first. */
const DESCRIPTIONS = ["aria-label", "placeholder", "href", "role", "data-slot"];
/** How many levels above an element a plain id may be, for the path from there to be short enough. */
const REACH_OF_AN_ID = 4;

const Fragments = natives(DocumentFragment.prototype);
const listLength = nativeGetter(NodeList.prototype, "length");
const { escape: escapeIdentifier } = CSS;

/** @type {(root: ParentNode, selector: string) => NodeListOf<Element>} */
function query(root, selector) {
  if (root === document) return Documents.querySelectorAll(document, selector);
  return Nodes.nodeType(root) === ELEMENT_NODE
    ? Elements.querySelectorAll(/** @type {Element} */ (root), selector)
    : Fragments.querySelectorAll(/** @type {ShadowRoot} */ (root), selector);
}

/** @type {(root: ParentNode, selector: string) => Element[]} */
export function queryAll(root, selector) {
  const list = query(root, selector);
  /** @type {Element[]} */
  const elements = [];
  for (let at = 0, length = listLength(list); at < length; at++) push(elements, list[at]);
  return elements;
}

/** The parent of an element, or the host of the shadow root that it is a child of. @type {(element: Element) => Element | undefined} */
export function containerOf(element) {
  const parent = /** @type {any} */ (Nodes.parentNode(element));
  if (!parent || parent === document) return undefined;
  return Nodes.nodeType(parent) === ELEMENT_NODE ? parent : attempt(() => ShadowRoots.host(parent));
}

/**
 * A short selector that matches `element` only.
 * @param {Element} element
 * @param {Map<Element, string>} known The selectors made so far, while the document has not changed.
 * @returns {string}
 */
export function selectorOf(element, known) {
  const made = known.get(element) ?? makeSelector(element, known);
  known.set(element, made);
  return made;
}

/**
 * For each map of known selectors, the only match of each selector that has been tried. The rows of a list try the
 * same ones, and each try searches the whole document.
 * @type {WeakMap<object, Map<string, Element | undefined>>}
 */
const soleMatches = new SafeWeakMap();

/** Whether a short path of the author's own words leads to it from an id. @type {(element: Element) => boolean} */
function isNearPlainId(element) {
  /** @type {Element | null} */
  let around = element;
  for (let level = 0; around && level <= REACH_OF_AN_ID; level++, around = Nodes.parentElement(around)) {
    if (level > 0 && stableWord(around, "id")) return true;
    if (hasUnstableClass(around) || (Elements.hasAttribute(around, "id") && !stableWord(around, "id"))) return false;
  }
  return false;
}

/** @type {(selectors: string[], element: Element, tag: string, attributes: string[]) => void} */
function pushAttributes(selectors, element, tag, attributes) {
  for (const attribute of attributes) {
    const value = stableValue(element, attribute);
    if (value) push(selectors, `${tag}[${attribute}="${value}"]`);
  }
}

/** @type {(element: Element, known: Map<Element, string>) => string} */
function makeSelector(element, known) {
  const root = /** @type {Document | ShadowRoot} */ (Nodes.getRootNode(element));
  const prefix =
    root === document
      ? ""
      : selectorOf(ShadowRoots.host(/** @type {ShadowRoot} */ (root)), known) + INTO_SHADOW;
  const matches = soleMatches.get(known) ?? new SafeMap();
  soleMatches.set(known, matches);
  /** @param {string} selector */
  const isItsOwn = (selector) => {
    if (!matches.has(prefix + selector)) {
      const all = query(root, selector);
      matches.set(prefix + selector, listLength(all) === 1 ? all[0] : undefined);
    }
    return matches.get(prefix + selector) === element;
  };
  const tag = escapeIdentifier(Elements.localName(element));
  const id = stableWord(element, "id");
  if (id && isItsOwn(`#${escapeIdentifier(id)}`)) return `${prefix}#${escapeIdentifier(id)}`;

  const [name, isUnstable] = [stableWord(element, "name"), hasUnstableClass(element)];
  const className = isUnstable ? "" : firstClass(element);
  const short = className ? `${tag}.${escapeIdentifier(className)}` : tag;
  const candidates = name ? [`${tag}[name=${escapeIdentifier(name)}]`] : [];
  if (!isNearPlainId(element)) {
    pushAttributes(candidates, element, "", TEST_IDS);
    if (!isUnstable) push(candidates, short);
    pushAttributes(candidates, element, tag, DESCRIPTIONS);
  }
  push(candidates, short);
  const own = find(candidates, isItsOwn);
  if (own) return prefix + own;

  const parent = Nodes.parentElement(element);
  if (!parent && root === document) return ":root";
  let position = 1;
  for (
    let other = Elements.previousElementSibling(element);
    other;
    other = Elements.previousElementSibling(other)
  ) {
    position++;
  }
  const isOnlyChild = position === 1 && !Elements.nextElementSibling(element);
  const step = isOnlyChild ? short : `${short}:nth-child(${position})`;
  return `${parent ? selectorOf(parent, known) : `${prefix}:host`} > ${step}`;
}

/** @type {(selector: string) => Element | undefined} */
export const findElement = (selector) => attempt(() => follow(selector));

/** It throws if the selector is not valid. @type {(selector: string) => Element | undefined} */
function follow(selector) {
  /** @type {Document | ShadowRoot | null} */
  let root = document;
  let rest = selector;
  for (
    let end;
    (end = Strings.indexOf(rest, INTO_SHADOW)) >= 0;
    rest = Strings.slice(rest, end + INTO_SHADOW.length)
  ) {
    /** @type {Element | undefined} */
    const host = query(root, Strings.slice(rest, 0, end))[0];
    root = host ? shadowRootOf(host) : null;
    if (!root) return undefined;
  }
  return query(root, rest)[0];
}

/** @type {(element: Element) => string} */
function kindOf(element) {
  const word = stableWord(element, "id") || stableWord(element, "name") || firstClass(element);
  let letters = "";
  for (let at = 0; at < word.length; at++) if (word[at] < "0" || word[at] > "9") letters += word[at];
  return `${Elements.localName(element)} ${letters}`;
}

/**
 * What an event target has in common with its likes, such as the other rows of its list.
 * @type {(target: any) => string}
 */
export function familyOf(target) {
  if (target === window || target === document) return target === window ? "window" : "document";
  if (attempt(() => Nodes.nodeType(target)) !== ELEMENT_NODE) return "";
  const container = containerOf(target);
  return `${container ? kindOf(container) : ""} > ${kindOf(target)}`;
}
