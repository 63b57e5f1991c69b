// Which nodes have changed since a snapshot last read them, so that one of a large page need not read them all.

/* global MutationObserver, MutationRecord, NodeList, document */

import { ELEMENT_NODE, Nodes, SafeSet, nativeGetter, natives, push } from "./intrinsics.mjs";
import { shadowRootOf } from "./nodes.mjs";
import { queryAll } from "./selectors.mjs";

/** Past this many changes, reading the whole document is as cheap as keeping track. */
const MOST_CHANGES = 5000;
const EVERYTHING = { __proto__: null, subtree: true, childList: true, attributes: true, characterData: true };

const Observers = natives(MutationObserver.prototype);
const Records = natives(MutationRecord.prototype);
const listLength = nativeGetter(NodeList.prototype, "length");

/** @type {MutationRecord[] | undefined} Undefined while nothing is known of what has changed. */
let changes;

/** @param {MutationRecord[]} records */
function note(records) {
  if (changes && changes.length + records.length <= MOST_CHANGES) return push(changes, ...records);
  changes = undefined;
  Observers.disconnect(observer);
}

const observer = new MutationObserver(note);

/** Notes the changes from now on. @param {(Document | ShadowRoot)[]} roots */
export function watchForChanges(roots) {
  Observers.takeRecords(observer);
  changes = [];
  for (const root of roots) Observers.observe(observer, root, EVERYTHING);
}

/** The nodes that may differ from their records, or undefined if all may. */
export function changedNodes() {
  note(Observers.takeRecords(observer));
  if (!changes) return undefined;
  /** @type {Set<Node>} */
  const nodes = new SafeSet();
  /** @type {Set<Node>} */
  const added = new SafeSet();
  // No observer is told what is typed or ticked, or where the focus is.
  nodes.add(document);
  for (const field of queryAll(document, "input, select, textarea, option")) nodes.add(field);
  for (const change of changes) {
    nodes.add(Records.target(change));
    const [more, fewer] = [Records.addedNodes(change), Records.removedNodes(change)];
    for (let at = 0; at < listLength(more); at++) added.add(more[at]);
    for (let at = 0; at < listLength(fewer); at++) nodes.add(fewer[at]);
  }
  // Nothing has watched a tree while it was outside the document.
  added.forEach((node) => {
    nodes.add(node);
    for (let child = Nodes.firstChild(node); child; child = Nodes.nextSibling(child)) added.add(child);
    const root = Nodes.nodeType(node) === ELEMENT_NODE && shadowRootOf(/** @type {Element} */ (node));
    if (root) added.add(root);
  });
  return nodes;
}
