// `Node`, and the nodes that are not elements or documents.

function isCharacterData(node) {
  return node.$nodeType === TEXT_NODE || node.$nodeType === COMMENT_NODE;
}

function tagNameOf(element) {
  return element.$namespace === null ? $.asciiCase(element.$localName, true) : element.$localName;
}

const nodeNames = {
  __proto__: null,
  [TEXT_NODE]: "#text",
  [COMMENT_NODE]: "#comment",
  [DOCUMENT_NODE]: "#document",
  [DOCUMENT_TYPE_NODE]: "html",
  [DOCUMENT_FRAGMENT_NODE]: "#document-fragment",
};

/** The node and its ancestors from the root down, or undefined if they are not known. */
function ancestryOf(node) {
  const ancestry = [];
  const top = closestWhere(node, (current) => void $.splice(ancestry, 0, 0, [current]));
  return $.isOpaque(top) ? undefined : ancestry;
}

function comparePositions(node, other) {
  const [DISCONNECTED, PRECEDING, FOLLOWING, CONTAINS, CONTAINED_BY, ARBITRARY] = [1, 2, 4, 8, 16, 32];
  const unknown = () => $.opaque(UNKNOWN_PAGE, $.anyNumber(0, 63, true));
  const ours = ancestryOf(node);
  const theirs = ancestryOf(other);
  if (ours === undefined || theirs === undefined) return unknown();
  if (ours[0] !== theirs[0]) return DISCONNECTED | ARBITRARY | FOLLOWING;
  let depth = 1;
  while (depth < ours.length && ours[depth] === theirs[depth]) depth++;
  if (depth === ours.length) return depth === theirs.length ? 0 : CONTAINED_BY | FOLLOWING;
  if (depth === theirs.length) return CONTAINS | PRECEDING;
  const ourIndex = indexOfChild(ours[depth - 1], ours[depth]);
  const theirIndex = indexOfChild(ours[depth - 1], theirs[depth]);
  if (ourIndex < 0 || theirIndex < 0) return unknown();
  return ourIndex < theirIndex ? FOLLOWING : PRECEDING;
}

function normalizeNode(parent) {
  const children = parent.$children;
  if (!$.isKnown(children.length)) return;
  for (let index = children.length - 1; index >= 0; index--) {
    const child = children[index];
    if (child.$nodeType !== TEXT_NODE) normalizeNode(child);
    else if (index > 0 && children[index - 1].$nodeType === TEXT_NODE) {
      children[index - 1].$data += child.$data;
      detachNode(child);
    } else if (child.$data === "") detachNode(child);
  }
}

itemFinders.childNodes = (owner) => owner.$children;

defineInterface("Node", "EventTarget", {
  get nodeType() {
    return this.$nodeType;
  },
  get nodeName() {
    if (this.$nodeType === ELEMENT_NODE) return tagNameOf(this);
    return this.$nodeType === ATTRIBUTE_NODE ? this.$name : nodeNames[this.$nodeType];
  },
  get baseURI() {
    return baseUrl("");
  },
  get isConnected() {
    return isConnected(this);
  },
  get ownerDocument() {
    return this.$nodeType === DOCUMENT_NODE ? null : documentOf(this);
  },
  get parentNode() {
    return this.$parent;
  },
  get parentElement() {
    const parent = this.$parent;
    return $.isOpaque(parent) || parent?.$nodeType === ELEMENT_NODE ? parent : null;
  },
  get childNodes() {
    return newView("NodeList", this, "childNodes");
  },
  get firstChild() {
    return childAt(this, 0);
  },
  get lastChild() {
    return childAt(this, -1);
  },
  get previousSibling() {
    return siblingOf(this, -1, false);
  },
  get nextSibling() {
    return siblingOf(this, 1, false);
  },
  get nodeValue() {
    if (this.$nodeType === ATTRIBUTE_NODE) return attributeNodeValue(this);
    return isCharacterData(this) ? this.$data : null;
  },
  set nodeValue(value) {
    if (this.$nodeType === ATTRIBUTE_NODE) setAttributeNodeValue(this, textOrEmpty(value));
    else if (isCharacterData(this)) this.$data = textOrEmpty(value);
  },
  get textContent() {
    const type = this.$nodeType;
    if (type === ELEMENT_NODE || type === DOCUMENT_FRAGMENT_NODE) return $.textOf($.split(this));
    if (type === ATTRIBUTE_NODE) return attributeNodeValue(this);
    return isCharacterData(this) ? this.$data : null;
  },
  set textContent(value) {
    const type = this.$nodeType;
    const text = isMissing(value) ? "" : `${value}`;
    if (type === ELEMENT_NODE || type === DOCUMENT_FRAGMENT_NODE) replaceWithText($.split(this), text);
    else if (isCharacterData(this)) this.$data = text;
  },
  appendChild(node) {
    const parent = $.split(this);
    requireInsertable(parent, requireNode(node, "appendChild"), "appendChild");
    insertNode(parent, node, null);
    return node;
  },
  insertBefore(node, child) {
    const parent = $.split(this);
    requireInsertable(parent, requireNode(node, "insertBefore"), "insertBefore");
    if (!isMissing(child)) requireChild(parent, requireNode(child, "insertBefore", 2), "insertBefore");
    insertNode(parent, node, $.split(child));
    return node;
  },
  replaceChild(node, given) {
    const parent = $.split(this);
    const child = $.split(given);
    requireInsertable(parent, requireNode(node, "replaceChild"), "replaceChild");
    requireChild(parent, requireNode(child, "replaceChild", 2), "replaceChild");
    insertNode(parent, node, child);
    if ($.isUntracked(child)) loosenChildren(parent);
    else if ($.isOpaque(node) || node !== child) detachNode(child);
    return child;
  },
  removeChild(given) {
    const child = $.split(requireNode(given, "removeChild"));
    requireChild(this, child, "removeChild");
    if ($.isUntracked(child)) loosenChildren($.split(this));
    else detachNode(child);
    return child;
  },
  cloneNode(deep = false) {
    const copy = cloneNode(this, !!deep);
    if (hasCustomElements() && isConnected(this)) upgradeAll(copy);
    return copy;
  },
  compareDocumentPosition(other) {
    return comparePositions(this, requireNode(other, "compareDocumentPosition"));
  },
  contains(other) {
    return !isMissing(other) && containsNode(this, requireNode(other, "contains"));
  },
  getRootNode(options = undefined) {
    return rootOf($.split(this), !!options?.composed);
  },
  hasChildNodes() {
    return this.$children.length > 0;
  },
  isSameNode(other) {
    return this === other;
  },
  normalize() {
    normalizeNode(this);
  },
});

defineConstants("Node", {
  ELEMENT_NODE,
  ATTRIBUTE_NODE,
  TEXT_NODE,
  COMMENT_NODE,
  DOCUMENT_NODE,
  DOCUMENT_TYPE_NODE,
  DOCUMENT_FRAGMENT_NODE,
});

/** @param {string} text */
function replaceData(node, offset, count, text) {
  const start = offset >>> 0;
  if (!$.isOpaque(node.$data) && start > node.$data.length) {
    throw domException("IndexSizeError", "The offset is past the end of the text");
  }
  node.$data = $.slice(node.$data, 0, start) + text + $.slice(node.$data, start + (count >>> 0), Infinity);
}

defineInterface("CharacterData", "Node", {
  get data() {
    return this.$data;
  },
  set data(value) {
    this.$data = textOrEmpty(value);
  },
  get length() {
    return this.$data.length;
  },
  appendData(text) {
    this.$data += `${text}`;
  },
  insertData(offset, text) {
    replaceData(this, offset, 0, `${text}`);
  },
  deleteData(offset, count) {
    replaceData(this, offset, count, "");
  },
  replaceData(offset, count, text) {
    replaceData(this, offset, count, `${text}`);
  },
});

defineInterface(
  "Text",
  "CharacterData",
  {
    splitText(offset) {
      const rest = newText($.slice(this.$data, offset >>> 0, Infinity));
      replaceData(this, offset, -1, "");
      if (!isMissing(this.$parent)) insertNode(this.$parent, rest, siblingOf(this, 1, false));
      return rest;
    },
  },
  function (data = "") {
    initializeNode(this, TEXT_NODE).$data = `${data}`;
  },
);

defineInterface("Comment", "CharacterData", {}, function (data = "") {
  initializeNode(this, COMMENT_NODE).$data = `${data}`;
});

defineInterface("DocumentType", "Node", {});

defineInterface("DocumentFragment", "Node", {}, function () {
  initializeNode(this, DOCUMENT_FRAGMENT_NODE);
});

/** @param {any[]} values @param {"before" | "after" | "replaceWith"} method */
function insertBeside(given, values, method) {
  const node = $.split(given);
  const parent = $.split(node.$parent);
  if (isMissing(parent) || $.isUntracked(parent)) return;
  // The node may be among the values, so a marker holds its place.
  const marker = newText("");
  placeNodes(parent, [marker], method === "after" ? siblingOf(node, 1, false) : node);
  if (method === "replaceWith") detachNode(node);
  const added = gatherNodes(values);
  requireInsertable(parent, added, method);
  insertNode(parent, added, marker);
  detachNode(marker);
}

/** @type {Members} */
const childNodeMembers = {
  before(...values) {
    insertBeside(this, values, "before");
  },
  after(...values) {
    insertBeside(this, values, "after");
  },
  replaceWith(...values) {
    insertBeside(this, values, "replaceWith");
  },
  remove() {
    detachNode($.split(this));
  },
};

/** @type {Members} */
const elementSiblingMembers = {
  get previousElementSibling() {
    return siblingOf(this, -1, true);
  },
  get nextElementSibling() {
    return siblingOf(this, 1, true);
  },
};

/** @param {any[]} values @param {"append" | "prepend" | "replaceChildren"} method */
function insertInside(given, values, method) {
  const parent = $.split(given);
  const added = gatherNodes(values);
  requireInsertable(parent, added, method);
  if (method === "replaceChildren") detachChildren(parent);
  insertNode(parent, added, method === "prepend" ? childAt(parent, 0) : null);
}

itemFinders.children = childElements;

/** @type {Members} */
const parentNodeMembers = {
  get children() {
    return newView("HTMLCollection", this, "children");
  },
  get firstElementChild() {
    return itemAt(childElements(this), 0);
  },
  get lastElementChild() {
    return itemAt(childElements(this), -1);
  },
  get childElementCount() {
    return childElements(this).length;
  },
  append(...values) {
    insertInside(this, values, "append");
  },
  prepend(...values) {
    insertInside(this, values, "prepend");
  },
  replaceChildren(...values) {
    insertInside(this, values, "replaceChildren");
  },
  querySelector(selector) {
    return selectFirst(this, `${selector}`);
  },
  querySelectorAll(selector) {
    return newStaticList(selectAll(this, `${selector}`));
  },
};

itemFinders.getElementsByClassName = (owner, names) => allMatches($.selectByClasses(owner, `${names}`));
itemFinders.getElementsByTagName = (owner, name) => allMatches($.selectByTag(owner, `${name}`));

/** @type {Members} */
const elementSearchMembers = {
  getElementsByClassName(given) {
    const names = $.split(`${given}`);
    const view = newView("HTMLCollection", this, "getElementsByClassName", names);
    const isSelector = $.isKnown(names) && names[0] === "." && itemsOf(view).length === 0;
    if ($.isKnown(isSelector) && isSelector) $.badArgument(names, "gets a selector in place of a class");
    return view;
  },
  getElementsByTagName(name) {
    return newView("HTMLCollection", this, "getElementsByTagName", $.split(`${name}`));
  },
};

/** @type {Members} */
const idSearchMembers = {
  getElementById(given) {
    const id = `${given}`;
    const element = elementById(this, id);
    if ($.isKnown(id) && id[0] === "#" && isMissing(element)) $.badArgument(id, "gets a selector in place of an id");
    return element;
  },
};

extendInterfaces("CharacterData DocumentType", childNodeMembers);
extendInterfaces("CharacterData", elementSiblingMembers);
extendInterfaces("DocumentFragment", parentNodeMembers);
extendInterfaces("DocumentFragment", idSearchMembers);
