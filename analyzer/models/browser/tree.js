// The tree of nodes and its mutations.
//
// Where `$children.length` is not known, only the nodes below its least value are surely there.

const ELEMENT_NODE = 1;
const ATTRIBUTE_NODE = 2;
const TEXT_NODE = 3;
const COMMENT_NODE = 8;
const DOCUMENT_NODE = 9;
const DOCUMENT_TYPE_NODE = 10;
const DOCUMENT_FRAGMENT_NODE = 11;

const HTML_NAMESPACE = "http://www.w3.org/1999/xhtml";
const SVG_NAMESPACE = "http://www.w3.org/2000/svg";

/** Makes an object into a node with no parent and no children. @param {number} type */
function initializeNode(node, type) {
  node.$nodeType = type;
  node.$parent = null;
  node.$children = [];
  return node;
}

/** @param {string} data */
function newText(data) {
  const node = initializeNode(newInstance("Text"), TEXT_NODE);
  node.$data = data;
  return node;
}

function newFragment() {
  return initializeNode(newInstance("DocumentFragment"), DOCUMENT_FRAGMENT_NODE);
}

/** Whether it is the HTML element with this name. @param {string} name */
function isHtml(node, name) {
  return node?.$localName === name && node.$namespace === null;
}

/** The topmost ancestor, which may be unknown. @param {boolean} composed Whether to go on from shadow roots. */
function rootOf(node, composed = false) {
  for (let current = node; ;) {
    if (!$.isKnown(current)) return $.opaque(UNKNOWN_PAGE);
    const next = $.split(composed ? (current.$host ?? current.$parent) : current.$parent);
    if (!$.isOpaque(next) && next === null) return current;
    current = next;
  }
}

/** @returns {boolean} */
function isConnected(node) {
  return rootOf($.split(node), true).$nodeType === DOCUMENT_NODE;
}

/** The document that a node belongs to. */
function documentOf(node) {
  const page = $.page();
  if (!page.$hasOtherDocuments && page.$document !== undefined) return page.$document;
  const root = rootOf(node, true);
  return $.isKnown(root) && root.$nodeType === DOCUMENT_NODE ? root : page.$document;
}

/** The nearest of the node and its ancestors that passes, else null. @param {(node: any) => any} passes */
function closestWhere(node, passes) {
  for (let current = $.split(node); ; current = $.split(current.$parent)) {
    if (!$.isKnown(current)) return $.opaque(UNKNOWN_PAGE);
    if (current === null) return null;
    const answer = passes(current);
    if ($.isOpaque(answer)) return $.opaque(UNKNOWN_PAGE);
    if (answer) return current;
  }
}

/** Whether `node` is `ancestor` or inside it. @returns {boolean} */
function containsNode(ancestor, node) {
  return closestWhere(node, (current) => current === ancestor) !== null;
}

/** The index of a node among the children of its parent, or -1 if that is not known. */
function indexOfChild(parent, child) {
  const children = parent.$children;
  if (!$.isKnown(children.length) || !$.isKnown(child)) return -1;
  const index = $.scan(children, child, 0);
  return $.isKnown(index) && index >= 0 && $.isKnown(children[index]) ? index : -1;
}

/** @param {number} index Counted from the end if it is negative. */
function childAt(parent, index) {
  const children = parent.$children;
  if ($.isOpaque(children.length)) return $.opaque(UNKNOWN_PAGE);
  return children.length === 0 ? null : (children[index < 0 ? children.length + index : index] ?? null);
}

/** @param {1 | -1} direction @param {boolean} elementsOnly */
function siblingOf(given, direction, elementsOnly) {
  const node = $.split(given);
  const parent = $.split(node.$parent);
  if (isMissing(parent)) return null;
  const start = indexOfChild(parent, node);
  if (start < 0) return $.opaque(UNKNOWN_PAGE);
  const children = parent.$children;
  for (let index = start + direction; index >= 0 && index < children.length; index += direction) {
    if (!elementsOnly || children[index].$nodeType === ELEMENT_NODE) return children[index];
  }
  return null;
}

/** Forgets the order of a node's children, and which of them are still there. */
function loosenChildren(parent) {
  const children = parent.$children;
  if ($.isUntracked(children) || $.isOpaque(children.length)) return;
  $.define(children, "length", $.opaque(UNKNOWN_PAGE, $.anyNumber(0, 2 ** 32 - 1, true)), WRITABLE);
}

/** Unknown code or markup may have put any nodes into this one. */
function blurChildren(parent) {
  if ($.isUntracked(parent.$children)) parent.$holdsTypedMarkup = false;
  else blurArray(parent.$children, UNKNOWN_PAGE);
}

/** The node may have gone to this parent, or stayed where it was. */
function mayMove(node, parent) {
  node.$parent = $.opaque(UNKNOWN_PAGE, $.anyOf(parent, node.$parent));
}

function noteChangeOfChildren(parent) {
  if ($.page().$observations !== undefined) noteMutation(parent, "childList", null);
  const name = parent.$localName;
  if (name === "select") parent.$needsSelection = true;
  else if (name === "optgroup" && isHtml(parent.$parent, "select")) parent.$parent.$needsSelection = true;
}

/** Takes a node out of its parent, if it has one. */
function detachNode(node) {
  releaseFocus(node, true);
  const parent = $.split(node.$parent);
  if (isMissing(parent)) return;
  const leaving = customElementsIn(node);
  if (!$.isUntracked(parent)) {
    const index = indexOfChild(parent, node);
    if (index < 0 || !$.splice(parent.$children, index, 1, [])) loosenChildren(parent);
    noteChangeOfChildren(parent);
  }
  node.$parent = null;
  if (leaving !== undefined) forEachOf(leaving, (element) => react(element, "disconnectedCallback", []));
}

function detachChildren(parent) {
  releaseFocus(parent, false);
  const children = parent.$children;
  const leaving = customElementsIn(parent);
  parent.$children = [];
  if ($.isKnown(children.length)) {
    for (let index = 0; index < children.length; index++) children[index].$parent = null;
  } else {
    forEachOf($.possibleNodes(children), (child) => mayMove(child, null));
  }
  noteChangeOfChildren(parent);
  if (leaving === undefined) return;
  forEachOf(leaving, (element) => element === parent || react(element, "disconnectedCallback", []));
}

/** Puts nodes that have no parent before a child, or at the end if that is null. @param {any[]} nodes */
function placeNodes(parent, nodes, before) {
  const children = parent.$children;
  if ($.isUntracked(children)) {
    parent.$children = [];
    blurChildren(parent);
  }
  const index = isMissing(before) ? parent.$children.length : indexOfChild(parent, before);
  if (!$.isKnown(index) || index < 0 || !$.splice(parent.$children, index, 0, nodes)) {
    forEachOf(nodes, (node) => append(parent.$children, node));
    if (!isMissing(before)) loosenChildren(parent);
  }
  for (let position = 0; position < nodes.length; position++) nodes[position].$parent = parent;
  noteChangeOfChildren(parent);
  if (hasCustomElements()) forEachOf(nodes, connectCustomElements);
}

/** Inserts a node, or the children of a fragment, with no checks. */
function insertNode(parent, given, before) {
  const node = $.split(given);
  if ($.isUntracked(node)) return blurChildren(parent);
  if (node.$nodeType !== DOCUMENT_FRAGMENT_NODE) {
    const next = !$.isOpaque(before) && before === node ? siblingOf(node, 1, false) : before;
    detachNode(node);
    return placeNodes(parent, [node], next);
  }
  const nodes = node.$children;
  node.$children = [];
  if ($.isKnown(nodes.length)) return placeNodes(parent, nodes, before);
  if ($.isUntracked(nodes) && parent.$children.length === 0) {
    parent.$children = nodes;
    parent.$holdsTypedMarkup = node.$holdsTypedMarkup;
    return;
  }
  forEachOf($.possibleNodes(nodes), (child) => mayMove(child, parent));
  blurChildren(parent);
}

/** @param {string} method @param {number} position */
function requireNode(value, method, position = 1) {
  if ($.isOpaque(value) || (!isMissing(value) && value.$nodeType !== undefined)) return value;
  throw typeError(`Failed to execute '${method}' on 'Node': parameter ${position} is not of type 'Node'`);
}

/** @param {string} method */
function requireChild(parent, child, method) {
  const actual = child.$parent;
  if ($.isOpaque(actual) || $.isOpaque(parent) || actual === parent) return;
  throw domException("NotFoundError", `Failed to execute '${method}' on 'Node': The node is not a child of this node`);
}

/** @param {string} method */
function requireInsertable(parent, node, method) {
  if ($.isOpaque(node) || $.isOpaque(parent)) return;
  const type = parent.$nodeType;
  const holdsNodes = type === ELEMENT_NODE || type === DOCUMENT_FRAGMENT_NODE || type === DOCUMENT_NODE;
  const isRing = node.$children.length === 0 ? node === parent : containsNode(node, parent);
  if (!holdsNodes || node.$nodeType === DOCUMENT_NODE || (!$.isOpaque(isRing) && isRing)) {
    throw domException("HierarchyRequestError", `Failed to execute '${method}' on 'Node': The node cannot go there`);
  }
}

/** One node for the arguments of `append` and its like. @param {any[]} values */
function gatherNodes(values) {
  const toNode = (value) => ($.isUntracked(value) || value?.$nodeType !== undefined ? value : newText(`${value}`));
  if ($.isOpaque(values.length)) return $.opaque(UNKNOWN_PAGE);
  if (values.length === 1) return toNode(values[0]);
  const fragment = newFragment();
  forEachOf(values, (value) => insertNode(fragment, toNode(value), null));
  return fragment;
}

/** @param {string} text */
function replaceWithText(parent, text) {
  detachChildren(parent);
  // An unknown text may be empty. The path is not worth a fork, and an empty text node seldom shows.
  if (!$.isKnown(text) || text !== "") placeNodes(parent, [newText(text)], null);
}

/** @param {boolean} deep */
function cloneNode(given, deep) {
  const node = $.split(given);
  if (!$.isKnown(node)) return $.opaque(UNKNOWN_PAGE);
  const type = node.$nodeType;
  const copy = type === ELEMENT_NODE ? cloneElement(node, deep) : initializeNode($.create($.getPrototype(node)), type);
  if (type === TEXT_NODE || type === COMMENT_NODE) copy.$data = node.$data;
  if (!deep) return copy;
  const children = node.$children;
  if (!$.isKnown(children.length)) {
    blurChildren(copy);
    return copy;
  }
  for (let index = 0; index < children.length; index++) {
    const child = cloneNode(children[index], true);
    child.$parent = copy;
    append(copy.$children, child);
  }
  return copy;
}

/** @param {boolean} deep */
function cloneElement(element, deep) {
  const copy = newElement(element.$localName, element.$namespace);
  copyProperties(copy.$attributes, element.$attributes);
  if (element.$content !== undefined && deep) copy.$content = cloneNode(element.$content, true);
  if (isHtml(element, "input") || isHtml(element, "textarea")) {
    copy.$value = element.$value;
    copy.$checked = element.$checked;
  }
  return copy;
}
