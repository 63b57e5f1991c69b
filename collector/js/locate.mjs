// Finds elements by the selectors of Chrome's Recorder.

/* global XPathResult, document */

import { frames, wayIntoFrame } from "./frames.mjs";
import {
  Documents,
  Elements,
  Inputs,
  Nodes,
  SafeMap,
  Strings,
  attempt,
  filter,
  find,
  includes,
  isObject,
  ownKeys,
  push,
  round,
} from "./intrinsics.mjs";
import { htmlName, isVisible, shadowRootOf } from "./nodes.mjs";
import { findByPlaywright, splitAtFrame } from "./playwright-selectors.mjs";
import { containerOf, queryAll, selectorOf } from "./selectors.mjs";

/** @typedef {Document | ShadowRoot | Element} Root */

/** What the collector has found in the accessibility tree, by selector. @type {Map<string, Element[]>} */
const named = new SafeMap();

/** @type {(root: Root, selector: string) => Element[]} */
function matching(root, selector) {
  const isElement = Nodes.nodeType(root) === 1;
  if (!isElement) return queryAll(/** @type {Document} */ (root), selector);
  const tree = /** @type {Document} */ (Nodes.getRootNode(root));
  return filter(queryAll(tree, selector), (element) => element !== root && Nodes.contains(root, element));
}

/** The same, in all the shadow trees below too. @type {(root: Root, selector: string) => Element[]} */
function piercing(root, selector) {
  const found = matching(root, selector);
  for (const host of matching(root, "*")) {
    const inner = shadowRootOf(host);
    if (inner) push(found, ...piercing(inner, selector));
  }
  return found;
}

/** @type {(element: Element) => string} */
function textOf(element) {
  const name = htmlName(element);
  if (includes(["head", "script", "style", "title"], name)) return "";
  if (name === "input" && !includes(["checkbox", "image", "radio"], Inputs.type(/** @type {any} */ (element)))) {
    return Inputs.value(/** @type {any} */ (element));
  }
  return Nodes.textContent(element) ?? "";
}

/** @type {(outer: Root, element: Element) => boolean} */
function holds(outer, element) {
  for (let around = /** @type {Element | undefined} */ (element); around; around = containerOf(around)) {
    if (Nodes.contains(outer, around)) return true;
  }
  return false;
}

/** @type {(root: Root, part: string) => Element[]} */
function select(root, part) {
  const rest = Strings.slice(part, Strings.indexOf(part, "/") + 1);
  if (Strings.startsWith(part, "aria/")) return filter(named.get(part) ?? [], (element) => holds(root, element));
  if (Strings.startsWith(part, "playwright/")) return findByPlaywright(rest, root);
  if (Strings.startsWith(part, "pierce/")) return piercing(root, rest);
  if (Strings.startsWith(part, "text/")) {
    const all = filter(piercing(root, "*"), (element) => Strings.includes(textOf(element), rest));
    return filter(all, (element) => !find(all, (other) => other !== element && holds(element, other)));
  }
  if (!Strings.startsWith(part, "xpath/")) return matching(root, part);
  const result = Documents.evaluate(document, rest, root, null, XPathResult.ORDERED_NODE_SNAPSHOT_TYPE);
  /** @type {any[]} */
  const found = [];
  for (let at = 0; at < result.snapshotLength; at++) push(found, result.snapshotItem(at));
  return filter(found, (node) => Nodes.nodeType(node) === 1);
}

/** Each part of a chain is looked for in the first match of the last, or in its shadow root. @type {(chain: string[]) => Element[]} */
function follow(chain) {
  /** @type {Element[]} */
  let found = select(document, chain[0]);
  for (let at = 1; at < chain.length && found.length > 0; at++) {
    found = select(shadowRootOf(found[0]) ?? found[0], chain[at]);
  }
  return found;
}

/** Whether `actual` has all that `wanted` has. @type {(wanted: any, actual: any) => boolean} */
const hasAll = (wanted, actual) =>
  isObject(wanted) && isObject(actual)
    ? find(ownKeys(wanted), (key) => !hasAll(Reflect.get(wanted, key), Reflect.get(actual, key))) === undefined
    : wanted === actual;

export const locating = {
  /** Without an element, it forgets those of the selector. @type {(part: string, element?: Element) => boolean} */
  noteNamed(part, element) {
    named.set(part, element ? [...(named.get(part) ?? []), element] : []);
    return true;
  },

  /**
   * `Located` in `src/flow/locate.rs`, for the first alternative that leads to a visible element.
   * @param {string[][]} alternatives
   * @returns {object | null}
   */
  locate(alternatives) {
    for (const chain of alternatives) {
      const way = splitAtFrame(chain[0]);
      if (way) return frames.get(attempt(() => follow([way[0]])[0]) ?? document.documentElement)?.runtime.locate([[`playwright/${way[1]}`]]) ?? null;
      const element = find(attempt(() => follow(chain)) ?? [], isVisible);
      if (!element) continue;
      const scroller = element === Documents.documentElement(document) && Documents.scrollingElement(document);
      return {
        selector: wayIntoFrame() + selectorOf(element, new SafeMap()),
        isSelect: htmlName(element) === "select",
        isPassword: Elements.matches(element, "input:is([type=password i], [autocomplete*=password], [autocomplete=one-time-code])"),
        scrolled: { x: round(Elements.scrollLeft(scroller || element)), y: round(Elements.scrollTop(scroller || element)) },
      };
    }
    return null;
  },

  /**
   * How many elements the first alternative that matches any leads to, and whether each has the attributes and
   * properties.
   * @type {(alternatives: string[][], attributes: object, properties: object) => [number, boolean]}
   */
  census(alternatives, attributes, properties) {
    /** @type {(element: Element) => boolean} */
    const differs = (element) =>
      !hasAll(properties, element) ||
      !!find(ownKeys(attributes), (name) => Elements.getAttribute(element, /** @type {string} */ (name)) !== Reflect.get(attributes, name));
    for (const chain of alternatives) {
      const found = attempt(() => follow(chain)) ?? [];
      if (found.length > 0) return [found.length, !find(found, differs)];
    }
    return [0, true];
  },
};
