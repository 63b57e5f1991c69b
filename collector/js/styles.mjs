// Writes as tokens what decides whether an element shows: the style rules in force, and the modal dialog.

/* global HTMLDialogElement, MediaQueryList, StyleSheet, StyleSheetList, document, matchMedia */

import {
  Documents,
  Elements,
  Nodes,
  SafeMap,
  ShadowRoots,
  Strings,
  apply,
  filter,
  find,
  includes,
  nativeGetter,
  push,
} from "./intrinsics.mjs";
import { digestOf, mediaOf } from "./style-sheets.mjs";
import { END } from "./wire.mjs";
import { wrap } from "./wrap.mjs";

/** @typedef {import("./style-sheets.mjs").Digest} Digest */

const sheetCount = nativeGetter(StyleSheetList.prototype, "length");
const isDisabled = nativeGetter(StyleSheet.prototype, "disabled");
const queryMatches = nativeGetter(MediaQueryList.prototype, "matches");
const watchMedia = matchMedia;

/** @type {Map<string, MediaQueryList>} */
const queries = new SafeMap();

/** The dialogs that were shown as modal, the latest first. @type {Element[]} */
let modals = [];

/** @param {string} text */
function mediaMatches(text) {
  if (text === "") return true;
  if (!queries.has(text)) queries.set(text, watchMedia(text));
  return queryMatches(queries.get(text));
}

/** Those of the sheets in force, in the order of the cascade. @type {(root: any) => Digest[]} */
function digestsIn(root) {
  const Roots = root === document ? Documents : ShadowRoots;
  const [owned, adopted] = [Roots.styleSheets(root), Roots.adoptedStyleSheets(root)];
  /** @type {Digest[]} */
  const digests = [];
  /** @param {CSSStyleSheet} sheet */
  const add = (sheet) => !isDisabled(sheet) && mediaMatches(mediaOf(sheet)) && push(digests, digestOf(sheet));
  for (let at = 0; at < sheetCount(owned); at++) add(owned[at]);
  for (let at = 0; at < adopted.length; at++) add(adopted[at]);
  return digests;
}

/** The rank of each layer, from the weakest. A layer beats those inside it. @param {Digest[]} digests */
function rankLayers(digests) {
  /** @type {Map<string, string[]>} */
  const inside = new SafeMap();
  /** @param {string} layer */
  function declare(layer) {
    if (inside.has(layer)) return;
    inside.set(layer, []);
    if (layer === "") return;
    const outer = Strings.slice(layer, 0, Strings.lastIndexOf(layer, "."));
    declare(outer);
    push(inside.get(outer) ?? [], layer);
  }
  for (const digest of digests) for (const layer of digest.layers) declare(layer);
  /** @type {Map<string, number>} */
  const ranks = new SafeMap();
  /** @param {string} layer */
  function rank(layer) {
    for (const inner of inside.get(layer) ?? []) rank(inner);
    ranks.set(layer, ranks.size);
  }
  rank("");
  return ranks;
}

/**
 * A row of values that stays the same for as long as the rules do.
 * @param {(Document | ShadowRoot)[]} roots
 */
export function styleVersion(roots) {
  /** @type {unknown[]} */
  const version = [];
  for (const root of roots) {
    const digests = filter(digestsIn(root), (it) => it.isPartial || it.rules.length + it.layers.length > 0);
    if (digests.length > 0) push(version, root, ...digests);
  }
  queries.forEach((query) => push(version, queryMatches(query)));
  return version;
}

/**
 * Two made-up properties carry what a rule's text cannot: `-layer` is the rank of its layer, and `-partial` says
 * that the root has rules which could not be read.
 * @type {(tokens: unknown[], roots: (Document | ShadowRoot)[]) => void}
 */
export function pushStyleRules(tokens, roots) {
  for (const root of roots) {
    const owner = root === document ? null : root;
    const digests = digestsIn(root);
    const ranks = rankLayers(digests);
    if (find(digests, (digest) => digest.isPartial)) push(tokens, owner, "*", "-partial: true;");
    for (const digest of digests) {
      for (const { selector, declarations, media, layer } of digest.rules) {
        if (find(media, (text) => !mediaMatches(text)) !== undefined) continue;
        push(tokens, owner, selector, layer ? `${declarations}-layer: ${ranks.get(layer)};` : declarations);
      }
    }
  }
  push(tokens, END);
}

export function trackModals() {
  wrap(HTMLDialogElement.prototype, "showModal", "value", (native, dialog, parameters) => {
    apply(native, dialog, parameters);
    if (!includes(modals, dialog)) modals = [dialog, ...modals];
  });
}

/** The dialog that makes the rest of the page inert, else null. */
export function topModal() {
  modals = filter(modals, (dialog) => Nodes.isConnected(dialog) && Elements.matches(dialog, ":modal"));
  return modals.length > 0 ? modals[0] : Documents.querySelector(document, "dialog:modal");
}
