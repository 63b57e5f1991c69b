// Finds NaN and its like in the text that has changed. In a replay it also traces where that came from.

/* global CharacterData, Document, Element, HTMLElement, HTMLInputElement, MutationObserver, MutationRecord, Node, document */

import { latestEntry } from "./entries.mjs";
import {
  ELEMENT_NODE,
  Elements,
  Inputs,
  Nodes,
  SafeMap,
  SafeSet,
  Strings,
  apply,
  attempt,
  exec,
  filter,
  find,
  hooks,
  natives,
  ownKeys,
  ownValue,
  push,
} from "./intrinsics.mjs";
import { htmlName, isVisible } from "./nodes.mjs";
import { isOfTheApp } from "./owners.mjs";
import { queryAll } from "./selectors.mjs";
import { captureStack, tell, textOfStack } from "./signs.mjs";
import { wrap } from "./wrap.mjs";

/** A unit may follow the number directly, as in "NaNkg". */
const WORD = /(?<![A-Za-z])(?:NaN(?![A-Z][a-z])|Infinity(?![A-Z]))|(?<![\w.-])null(?![\w-])|\[object Object\]|Invalid Date/;
/** It is quicker, and passes over nothing that `WORD` finds. */
const TRACE_OF_A_WORD = /NaN|Infinity|null|\[object Object\]|Invalid Date/;
const SHOWS_CODE = "script, style, template, noscript, pre, code, kbd, samp, textarea, [contenteditable]";
/** What stands near the `null` of a viewer of data. */
const DATA = /\b(?:true|false)\b|"[^"]*"|[{}]/;
const PLAIN_NAME = /^[a-z][a-z_-]*$/i;
const LONGEST_QUOTE = 80;
const MOST_TRACES = 300;

const Observers = natives(MutationObserver.prototype);
const Records = natives(MutationRecord.prototype);
const { getComputedStyle } = globalThis;

/** The nodes that are new or have new text since the last look. @type {Set<Node>} */
const changed = new SafeSet();
/** The calls that have made or written a word, the oldest first. @type {{word: string, stack: () => string, isDirect: boolean}[]} */
let traces = [];

/** @param {MutationRecord[]} records */
function takeIn(records) {
  for (const record of records) changed.add(Records.target(record));
}

const observer = new MutationObserver(takeIn);

/** @param {Node} root */
const observe = (root) => Observers.observe(observer, root, { subtree: true, childList: true, characterData: true });

export function watchText() {
  observe(document);
  wrap(Element.prototype, "attachShadow", "value", (native, host, parameters) => {
    const root = apply(native, host, parameters);
    observe(root);
    return root;
  });
  wrap(HTMLInputElement.prototype, "value", "set", (native, field, parameters) => {
    changed.add(field);
    return apply(native, field, parameters);
  });
}

/** @param {unknown} value */
function wordIn(value) {
  if (value === null) return "null";
  return typeof value === "string" || typeof value === "number" ? exec(WORD, `${value}`)?.[0] : undefined;
}

/** Notes the stack of each call of the app that makes one of the words or puts it into the page. */
export function traceText() {
  /** @type {(value: unknown, isDirect: boolean) => void} */
  const note = (value, isDirect) => {
    const word = hooks.isInApp() && traces.length < MOST_TRACES && wordIn(value);
    if (word) push(traces, { word, stack: captureStack(), isDirect });
  };
  /** @type {[object, string[]][]} */
  const makers = [
    [Number.prototype, ["toFixed", "toPrecision", "toLocaleString", "toString"]],
    [Date.prototype, ["toString", "toDateString", "toLocaleString", "toLocaleDateString", "toLocaleTimeString"]],
    [Object.prototype, ["toString"]],
    [globalThis, ["String"]],
  ];
  for (const [holder, names] of makers) {
    for (const name of names) {
      wrap(holder, name, "value", (native, self, parameters) => {
        const text = apply(native, self, parameters);
        // Libraries ask `toString` what kind of object they have.
        note(text, holder === Object.prototype);
        return text;
      });
    }
  }
  /** @type {[object, "set" | "value", string[]][]} */
  const writers = [
    [Node.prototype, "set", ["textContent", "nodeValue"]],
    [CharacterData.prototype, "set", ["data"]],
    [Element.prototype, "set", ["innerHTML"]],
    [HTMLElement.prototype, "set", ["innerText"]],
    [HTMLInputElement.prototype, "set", ["value"]],
    [Element.prototype, "value", ["append", "prepend", "replaceChildren", "insertAdjacentHTML", "insertAdjacentText"]],
    [Document.prototype, "value", ["createTextNode"]],
  ];
  for (const [holder, part, names] of writers) {
    for (const name of names) {
      wrap(holder, name, part, (native, self, parameters) => {
        for (const value of parameters) if (value !== null || part === "value") note(value, false);
        return apply(native, self, parameters);
      });
    }
  }
}

/** A selector that leaves out the row, and all names that a tool has generated. @param {Element} element */
function placeOf(element) {
  let selector = "";
  /** @type {Element | null} */
  let at = element;
  for (let depth = 0; at && depth < 3; at = Nodes.parentElement(at), depth++) {
    const [id, name] = [Elements.id(at), Elements.classList(at)[0] ?? ""];
    const own = exec(PLAIN_NAME, id) ? `#${id}` : Elements.localName(at) + (exec(PLAIN_NAME, name) ? `.${name}` : "");
    selector = selector ? `${own} > ${selector}` : own;
    if (own[0] === "#") break;
  }
  return selector;
}

/** Where React says that an element was written, and the app's nearest component. @param {Element} element */
function askReact(element) {
  const key = find(ownKeys(element), (name) => typeof name === "string" && Strings.startsWith(name, "__reactFiber$"));
  /** @type {string[]} */
  const stacks = [];
  for (let fiber = key && ownValue(element, key); fiber; fiber = fiber.return) {
    if (isOfTheApp(fiber.type)) return { stacks, component: hooks.describeFunction(fiber.type) };
    push(stacks, textOfStack(fiber._debugStack));
  }
  return { stacks: [] };
}

/** @type {(element: Element, word: string) => boolean} */
function isMeant(element, word) {
  if (Elements.closest(element, SHOWS_CODE)) return true;
  const fields = filter([...queryAll(document, "textarea")], (field) => field !== element);
  if (find(fields, (field) => Strings.includes(/** @type {HTMLTextAreaElement} */ (field).value, word))) return true;
  if (word !== "null") return false;
  const around = Elements.closest(element, "ul, ol, dl, table") ?? Nodes.parentElement(element) ?? element;
  return !!exec(DATA, Nodes.textContent(around) ?? "") || Strings.startsWith(getComputedStyle(element).fontFamily, "monospace");
}

/** The elements in or below the nodes that have one of the words in their own text. @param {Set<Node>} nodes */
function findWords(nodes) {
  /** @type {Map<Element, string>} */
  const texts = new SafeMap();
  /** @type {Set<Node>} */
  const waiting = new SafeSet();
  nodes.forEach((node) => Nodes.isConnected(node) && waiting.add(node));
  waiting.forEach((node) => {
    const element = /** @type {HTMLInputElement} */ (node);
    const isField = Nodes.nodeType(node) === ELEMENT_NODE && htmlName(element) === "input";
    const text = isField ? Inputs.value(element) : Nodes.textContent(node);
    if (text !== null && !exec(TRACE_OF_A_WORD, text)) return;
    if (isField && Elements.matches(element, "[type=checkbox], [type=radio], [type=password]")) return;
    const holder = isField ? element : Nodes.nodeName(node) === "#text" && Nodes.parentElement(node);
    if (holder && exec(WORD, text ?? "")) texts.set(holder, text ?? "");
    for (let child = Nodes.firstChild(node); child; child = Nodes.nextSibling(child)) waiting.add(child);
  });
  return texts;
}

/** @param {boolean} isEarly */
export function inspectText(isEarly) {
  takeIn(Observers.takeRecords(observer));
  const texts = findWords(changed);
  changed.clear();
  /** @type {Set<string>} */
  const told = new SafeSet();
  texts.forEach((text, element) => {
    const { 0: word, index } = /** @type {RegExpExecArray} */ (exec(WORD, text));
    const subject = `${word} in ${placeOf(element)}`;
    if (told.has(subject) || isMeant(element, word)) return;
    // It is looked at again, since it may come into view, or the page to rest.
    if (isEarly || !isVisible(element)) changed.add(element);
    if (!isVisible(element)) return;
    told.add(subject);
    const start = index > LONGEST_QUOTE / 2 ? index - LONGEST_QUOTE / 2 : 0;
    const quote = Strings.trim(Strings.slice(text, start, start + LONGEST_QUOTE));
    const react = attempt(() => askReact(element));
    /** @type {string[]} */
    const stacks = [];
    for (const trace of traces) if (trace.word === word) push(stacks, (trace.isDirect ? "direct " : "") + trace.stack());
    push(stacks, ...(react?.stacks ?? []));
    const functions = [react?.component, latestEntry()];
    tell({ rule: "garbled-text", subject, message: quote, isEarly, stacks, functions, elements: [element] });
  });
  if (changed.size === 0) traces = [];
}
