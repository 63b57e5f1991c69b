// Tells the ids, classes and attributes that an author chose from those that change with a run, a build or a style.

import { Elements, exec, join } from "./intrinsics.mjs";
import { endsInRandomWord } from "./random-words.mjs";

const { RegExp } = globalThis;

/** @type {(patterns: RegExp[]) => RegExp} */
const anyOf = (patterns) => new RegExp(join(patterns.map((pattern) => pattern.source), "|"));

const FIRST_WORD = /\S+/;
/** A word that was made from a time, a random number or a large counter. */
const RANDOM = /\d{5}|[\da-f]{8}-/;

const GENERATED_ID = anyOf([
  RANDOM,
  // React's `useId` has had three forms, and libraries put their own words around it.
  /:[rR][\da-zA-Z]*:|«[rR][\da-zA-Z]*»|(?:^|[-_])_[rR]_[\da-zA-Z]*_/,
  // This is Vue's.
  /(?:^|-)v-\d+(?:-|$)/,
  /^(?:radix|reka|headlessui|base-ui|bits|mantine|floating-ui)-|^(?:react-aria|__BVID__|yui_)/,
  // These libraries count their instances.
  /^(?:mui|mat|cdk|ngb|nz|rc|el-id|ui-id|p[nv]_id|react-select|downshift|tippy|rdp)[-_](?:[a-z]+[-_])*\d/,
  /^(?:ember|ext-gen)\d/,
]);

const GENERATED_CLASS = anyOf([
  // These come from styles that are written in JavaScript, or scoped to a component.
  /^(?:css|jsx|svelte|astro|emotion)-[a-z]*\d|^css-[a-z]{6}(?:-|$)|^sc-[\da-zA-Z]{5}|^jss\d|^makeStyles-/,
  // These come from CSS modules. A BEM element has neither digits nor capitals inside its word.
  /^_.+_[\da-z]{5}_\d+$|-module__|^[^_]+_[^_]+__[\w-]{5}$|__(?=[\w-]{5,8}$)[\w-]*(?:\d[a-zA-Z]|[A-Z][A-Z\d])/,
  // Angular keeps the state of a field or an animation in these.
  /^ng-(?:(?:un)?touched|pristine|dirty|(?:in)?valid|star-inserted|tns-|trigger)/,
]);

/** No author would give an element such a class as its name. */
const SURE_UTILITY = anyOf([
  /[:[/!@]|^-?(?:[mp][trblxyse]?|[wh]|size|gap|z|space-[xy])-(?:\d|px$|full$|auto$)/,
  /^(?:text|bg)-(?:[a-z]+-\d|(?:[a-z]+-)?foreground|(?:muted|primary|secondary|white|black|xs|sm|base|lg|\d?xl)$)/,
  /^font-(?:light|normal|medium|semibold|bold|mono)$/,
]);
const UTILITY = anyOf([
  /(?:inline-)?(?:flex|grid|block)(?:-\S+)?|relative|absolute|fixed|sticky|hidden|group|peer|truncate|grow|isolate/,
  /(?:border|rounded|shadow|ring|outline|transition|shrink)(?:-\S+)?|\S*[:[/]\S*/,
  /-?(?:[mp][trblxyse]?|[wh]|(?:min|max)-[wh]|size|gap|z|space|items|justify|self|text|font|bg|overflow|cursor|col)-\S+/,
  /-?(?:inset|top|right|bottom|left|opacity|leading|tracking|whitespace|pointer-events|select|aspect|divide|sr)-\S+/,
]).source;
/** A word such as `grid` may be a name, unless more of its kind follow. */
const UTILITIES = new RegExp(`^\\s*(?:${UTILITY})\\s(?:.*\\s)?(?:${UTILITY})(?:\\s|$)`);

/** It needs no escape in a string, holds no ` >> `, and is short. */
const QUOTABLE = /^[^\p{C}"\\>]{1,60}$/u;

/** @type {(element: Element, attribute: string) => string} */
const firstWord = (element, attribute) => exec(FIRST_WORD, Elements.getAttribute(element, attribute) ?? "")?.[0] ?? "";

/** The empty string if there is none, or it was generated. @type {(element: Element, attribute: "id" | "name") => string} */
export function stableWord(element, attribute) {
  const word = firstWord(element, attribute);
  return exec(GENERATED_ID, word) || endsInRandomWord(word) ? "" : word;
}

/** The empty string if there is none, or it differs from run to run. @type {(element: Element) => string} */
export function firstClass(element) {
  const word = firstWord(element, "class");
  return exec(RANDOM, word) ? "" : word;
}

/** Whether its first class is a hash, or only says how it looks. @type {(element: Element) => boolean} */
export function hasUnstableClass(element) {
  const word = firstWord(element, "class");
  if (!word) return false;
  const all = Elements.getAttribute(element, "class") ?? "";
  return !!(exec(SURE_UTILITY, word) ?? exec(GENERATED_CLASS, word) ?? exec(UTILITIES, all));
}

/** An attribute's value if it can stand between quotes in a selector. @type {(element: Element, attribute: string) => string} */
export function stableValue(element, attribute) {
  const value = Elements.getAttribute(element, attribute);
  if (!value || !exec(QUOTABLE, value) || exec(GENERATED_ID, value)) return "";
  // A query may hold a token, and a host a port that the next run does not have.
  return attribute === "href" && exec(/[?:]|^\/\/|^#$/, value) ? "" : value;
}
