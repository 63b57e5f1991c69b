// `TreeWalker`, with which Lit finds the parts of its templates.

const FILTER_ACCEPT = 1;
const FILTER_REJECT = 2;
const FILTER_SKIP = 3;

/** @returns {number} */
function judgeNode(walker, node) {
  if ((walker.$whatToShow & (1 << (node.$nodeType - 1))) === 0) return FILTER_SKIP;
  const filter = walker.$filter;
  if (filter === null) return FILTER_ACCEPT;
  return +(typeof filter === "function" ? filter(node) : filter.acceptNode(node));
}

/**
 * Moves the walker to the first node that it accepts, in the order of the tree or against it.
 * @param {any} first The node to begin with, or null.
 * @param {(node: any, isRejected: boolean) => any} after Gives the node to look at next.
 */
function walkTo(walker, first, after) {
  for (let node = $.split(first); ; ) {
    if (!$.isKnown(node)) return $.opaque(UNKNOWN_PAGE);
    if (node === null) return null;
    const verdict = judgeNode(walker, node);
    if (verdict === FILTER_ACCEPT) return (walker.$currentNode = node);
    node = $.split(after(node, verdict === FILTER_REJECT));
  }
}

/**
 * The node that follows in a walk from parents to children, which stays below `top`.
 * @param {1 | -1} direction In which it takes siblings.
 * @param {boolean} skipsChildren
 */
function nodeAfter(node, top, direction, skipsChildren) {
  const child = skipsChildren ? null : childAt(node, direction > 0 ? 0 : -1);
  if ($.isOpaque(child) || child !== null) return child;
  for (let current = node; current !== top && current !== null; current = $.split(current.$parent)) {
    if (!$.isKnown(current)) return $.opaque(UNKNOWN_PAGE);
    const sibling = siblingOf(current, direction, false);
    if ($.isOpaque(sibling) || sibling !== null) return sibling;
  }
  return null;
}

/** @param {1 | -1} direction @param {boolean} skipsChildren Those of the current node. */
function walkBelow(walker, top, direction, skipsChildren) {
  const start = $.split(walker.$currentNode);
  if (!$.isKnown(start) || !$.isKnown(top)) return $.opaque(UNKNOWN_PAGE);
  const after = (node, isRejected) => nodeAfter(node, top, direction, isRejected);
  return walkTo(walker, after(start, skipsChildren), after);
}

/** The nearest ancestor that the walker accepts, else its root or the top of the tree. */
function acceptedParent(walker) {
  const start = walker.$currentNode;
  if (start === walker.$root || start.$parent === null) return start;
  const ends = (node) => node === walker.$root || node.$parent === null || judgeNode(walker, node) === FILTER_ACCEPT;
  return closestWhere(start.$parent, ends);
}

/** The node before this one in the order of the tree. It does not enter what the walker rejects. */
function nodeBefore(walker, node) {
  if (node === walker.$root) return null;
  let last = $.split(siblingOf(node, -1, false));
  if ($.isKnown(last) && last === null) return node.$parent;
  while ($.isKnown(last) && last.$children.length > 0 && judgeNode(walker, last) !== FILTER_REJECT) {
    last = $.split(childAt(last, -1));
  }
  return last;
}

defineInterface("TreeWalker", undefined, {
  get currentNode() {
    return this.$currentNode;
  },
  set currentNode(node) {
    this.$currentNode = node;
  },
  nextNode() {
    return walkBelow(this, this.$root, 1, false);
  },
  previousNode() {
    return walkTo(this, nodeBefore(this, this.$currentNode), (node) => nodeBefore(this, node));
  },
  firstChild() {
    return walkBelow(this, this.$currentNode, 1, false);
  },
  lastChild() {
    return walkBelow(this, this.$currentNode, -1, false);
  },
  nextSibling() {
    return walkBelow(this, acceptedParent(this), 1, true);
  },
  previousSibling() {
    return walkBelow(this, acceptedParent(this), -1, true);
  },
  parentNode() {
    const above = (node) => (node === this.$root ? null : node.$parent);
    return walkTo(this, above(this.$currentNode), above);
  },
});
defineSlotGetters(interfaces.TreeWalker, "root whatToShow filter");

extendInterfaces("Document", {
  createTreeWalker(root, whatToShow = 0xffffffff, filter = null) {
    const walker = newInstance("TreeWalker");
    walker.$root = walker.$currentNode = root;
    walker.$whatToShow = whatToShow >>> 0;
    walker.$filter = filter;
    return walker;
  },
});
