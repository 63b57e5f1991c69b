// Names the control of a step as Playwright's locators do: by its role, label, placeholder or test id.

/* global document */

import { accessibleName, attributeOf, isHiddenFromReaders, labelsOf, roleOf } from "./accessibility.mjs";
import { splitAtFrame } from "./frames.mjs";
import { Elements, Nodes, exec, filter, find, includes, push } from "./intrinsics.mjs";
import { shadowRootOf } from "./nodes.mjs";
import { findElement, queryAll } from "./selectors.mjs";
import { stableValue } from "./stable-words.mjs";

/**
 * `ControlName` in the model.
 * @typedef {{kind: string, role: string, text: string, position: number, count: number, is_locator: boolean}} ControlName
 */

/** A longer name is left out and not cut short, since a part of a secret would pass the scrubbing. */
const READABLE = /^[^\p{C}]{1,80}$/u;
/** The standard gives these fields no role, so that their label is the better name. */
const WITHOUT_ROLE = "input:is([type=password i], [type=file i], [type=color i], [type^=date i], [type=time i], [type=month i], [type=week i])";

/** All elements, since a locator looks into shadow roots too. @type {(root: Document | ShadowRoot, all: Element[]) => Element[]} */
function gather(root, all) {
  for (const element of queryAll(root, "*")) {
    push(all, element);
    const inner = shadowRootOf(element);
    if (inner) gather(inner, all);
  }
  return all;
}

/** The names that it has, the best first. @type {(element: Element) => ControlName[]} */
function namesOf(element) {
  const [all, role] = [gather(document, []), roleOf(element)];
  /** @type {ControlName[]} */
  const names = [];
  /** @type {(kind: string, text: string, isSure: boolean, hasIt: (other: Element) => boolean) => void} */
  const offer = (kind, text, isSure, hasIt) => {
    if (!exec(READABLE, text)) return;
    const alike = filter(all, (other) => other === element || hasIt(other));
    let position = 1;
    while (position < alike.length && alike[position - 1] !== element) position++;
    const isLocator = isSure && alike.length === 1 && Nodes.getRootNode(element) === document;
    push(names, { kind, role: role || Elements.localName(element), text, position, count: alike.length, is_locator: isLocator });
  };

  const [label, placeholder] = [labelsOf(element)[0] ?? "", attributeOf(element, "placeholder")];
  const { text, isSure } = accessibleName(element, role);
  const hasBetterName = label ? Elements.matches(element, WITHOUT_ROLE) : text === placeholder;
  if (role && !hasBetterName) {
    /** @param {Element} other */
    const hasIt = (other) => roleOf(other) === role && !isHiddenFromReaders(other) && accessibleName(other, role).text === text;
    offer("role", text, isSure && !isHiddenFromReaders(element), hasIt);
  }
  if (names[0]?.is_locator) return names;
  // The text of a label that holds its field has that field's options or first value in it.
  if (!Elements.matches(element, "label :is(select, textarea)")) {
    offer("label", label, true, (other) => includes(labelsOf(other), label));
  }
  const isAsWritten = Elements.getAttribute(element, "placeholder") === placeholder;
  offer("placeholder", placeholder, isAsWritten, (other) => attributeOf(other, "placeholder") === placeholder);
  const testId = stableValue(element, "data-testid");
  offer("test-id", testId, true, (other) => Elements.getAttribute(other, "data-testid") === testId);
  return names;
}

/** Null if the element is missing, or has no name. @type {(selector: string) => ControlName | null} */
export function nameOf(selector) {
  const split = splitAtFrame(selector);
  if (split) {
    // A locator does not enter frames.
    const name = split.frame?.runtime.nameOf(split.inner);
    return name ? { ...name, is_locator: false } : null;
  }
  const element = findElement(selector);
  const names = element ? namesOf(element) : [];
  return find(names, (name) => name.is_locator) ?? names[0] ?? null;
}
