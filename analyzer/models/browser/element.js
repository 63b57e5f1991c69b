// `Element`, markup, and shadow roots.

/** A new element with its prototype, not yet upgraded. @param {string} name @param {string | null} namespace */
function newElement(name, namespace) {
  const element = initializeElement($.create(elementPrototype(name, namespace)), name, namespace);
  if (name === "template" && namespace === null) element.$content = newFragment();
  return element;
}

/** @param {string} name @param {string | null} namespace */
function initializeElement(element, name, namespace) {
  initializeNode(element, ELEMENT_NODE);
  element.$localName = name;
  element.$namespace = namespace;
  element.$attributes = $.create(null);
  noteNewElement(element);
  return element;
}

const parsedInterfaces = {
  __proto__: null,
  [TEXT_NODE]: "Text",
  [COMMENT_NODE]: "Comment",
  [DOCUMENT_TYPE_NODE]: "DocumentType",
  [DOCUMENT_FRAGMENT_NODE]: "DocumentFragment",
};

/** Gives the nodes from the parser their prototypes and parents. */
function completeParsed(node, parent) {
  node.$parent = parent;
  if (node.$nodeType === ELEMENT_NODE) {
    $.setPrototype(node, elementPrototype(node.$localName, node.$namespace));
    $.setPrototype(node.$attributes, null);
    if (node.$hasUnknownAttributes) $.open(node.$attributes, "an attribute in unknown markup");
    if (node.$content !== undefined) completeParsed(node.$content, null);
    noteNewElement(node);
  } else {
    $.setPrototype(node, interfaces[parsedInterfaces[node.$nodeType]]);
  }
  const children = node.$children;
  if ($.isUntracked(children)) return node;
  for (let index = 0; index < children.length; index++) completeParsed(children[index], node);
  return node;
}

/** A fragment with the nodes of some markup, parsed as the content of `context`. @param {string} markup */
function parseFragment(markup, context) {
  const isElement = context.$nodeType === ELEMENT_NODE;
  const name = isElement ? context.$localName : "body";
  return completeParsed($.parseHtml($.split(markup), name, isElement ? context.$namespace : null), null);
}

/** @type {Members} */
const innerMarkupMembers = {
  get innerHTML() {
    return $.markupOf($.split(this), false);
  },
  set innerHTML(value) {
    const node = $.split(this);
    const markup = textOrEmpty(value);
    noteMarkup(node, "innerHTML", markup);
    const fragment = parseFragment(markup, node);
    const holder = node.$content ?? node;
    detachChildren(holder);
    insertNode(holder, fragment, null);
  },
};

/**
 * Inserts what `make` gives for the parent, at a position of `insertAdjacentHTML`. It gives false with no parent.
 * @param {(parent: any) => any} make
 */
function insertAdjacent(given, position, make) {
  const element = $.split(given);
  const where = $.asciiCase($.split(`${position}`));
  if (!$.isKnown(where)) {
    blurChildren(element);
    return true;
  }
  if (!$.hasToken("beforebegin afterbegin beforeend afterend", where)) {
    throw domException("SyntaxError", `'${where}' is not one of beforebegin, afterbegin, beforeend and afterend`);
  }
  const parent = where === "afterbegin" || where === "beforeend" ? element : $.split(element.$parent);
  if ($.isUntracked(parent)) return true;
  if (parent === null) return false;
  let before = where === "beforebegin" ? element : null;
  if (where === "afterbegin") before = childAt(element, 0);
  else if (where === "afterend") before = siblingOf(element, 1, false);
  insertNode(parent, make(parent), before);
  return true;
}

/** The name under which an attribute with a namespace is kept. */
function qualifiedName(namespace, name) {
  return namespace === "http://www.w3.org/1999/xlink" ? `xlink:${name}` : `${name}`;
}

defineInterface("Element", "Node", {
  get namespaceURI() {
    return this.$namespace ?? HTML_NAMESPACE;
  },
  get localName() {
    return this.$localName;
  },
  get tagName() {
    return tagNameOf(this);
  },
  get classList() {
    return newView("DOMTokenList", this, "classList");
  },
  set classList(value) {
    changeAttribute(this, "class", `${value}`);
  },
  get attributes() {
    return newView("NamedNodeMap", this, "attributes");
  },
  get shadowRoot() {
    return this.$shadowRoot?.$open ? this.$shadowRoot : null;
  },
  get outerHTML() {
    return $.markupOf($.split(this), true);
  },
  set outerHTML(value) {
    const markup = textOrEmpty(value);
    $.sink("markup", "outerHTML", markup);
    if (insertAdjacent(this, "beforebegin", (parent) => parseFragment(markup, parent))) detachNode($.split(this));
  },
  attachShadow(options) {
    const mode = requireObject(options).mode;
    if (!$.isOpaque(mode) && mode !== "open" && mode !== "closed") throw typeError("The mode must be open or closed");
    if (this.$shadowRoot !== undefined)
      throw domException("NotSupportedError", "The element has a shadow root already");
    const root = initializeNode(newInstance("ShadowRoot"), DOCUMENT_FRAGMENT_NODE);
    root.$host = this;
    root.$open = mode === "open";
    this.$shadowRoot = root;
    return root;
  },
  closest(selector) {
    const text = $.split(`${selector}`);
    return closestWhere(this, (node) => node.$nodeType === ELEMENT_NODE && matchesSelector(node, text, this));
  },
  matches(selector) {
    return matchesSelector(this, `${selector}`);
  },
  webkitMatchesSelector(selector) {
    return matchesSelector(this, `${selector}`);
  },
  getAttribute(name) {
    return getAttribute(this, attributeName(this, name));
  },
  getAttributeNS(namespace, name) {
    return getAttribute(this, qualifiedName(namespace, name));
  },
  getAttributeNames() {
    return $.ownKeys(this.$attributes);
  },
  getAttributeNode(name) {
    return attributeNode(this, attributeName(this, name));
  },
  hasAttribute(name) {
    return hasAttribute(this, attributeName(this, name));
  },
  hasAttributeNS(namespace, name) {
    return hasAttribute(this, qualifiedName(namespace, name));
  },
  hasAttributes() {
    return $.ownKeys(this.$attributes).length > 0;
  },
  setAttribute(name, value) {
    changeAttribute(this, requireAttributeName(attributeName(this, name)), `${value}`);
  },
  setAttributeNS(_namespace, name, value) {
    changeAttribute(this, requireAttributeName(`${name}`), `${value}`);
  },
  setAttributeNode(node) {
    attachAttributeNode(this, node);
    return $.opaque("a replaced attribute");
  },
  removeAttribute(given) {
    const name = attributeName(this, given);
    if (!$.isKnown(this.$attributes[name]) || hasAttribute(this, name)) changeAttribute(this, name, null);
  },
  removeAttributeNS(namespace, name) {
    changeAttribute(this, qualifiedName(namespace, name), null);
  },
  toggleAttribute(given, force = undefined) {
    const name = requireAttributeName(attributeName(this, given));
    const had = hasAttribute(this, name);
    const has = force === undefined ? !had : !!force;
    if (has !== had) setFlag(this, name, has);
    return has;
  },
  insertAdjacentElement(position, element) {
    requireNode(element, "insertAdjacentElement", 2);
    return insertAdjacent(this, position, () => element) ? element : null;
  },
  insertAdjacentText(position, text) {
    insertAdjacent(this, position, () => newText(`${text}`));
  },
  insertAdjacentHTML(position, value) {
    const markup = `${value}`;
    $.sink("markup", "insertAdjacentHTML", markup);
    if (insertAdjacent(this, position, (parent) => parseFragment(markup, parent))) return;
    throw domException("NoModificationAllowedError", "The element has no parent");
  },
});
forEachOf([childNodeMembers, elementSiblingMembers, parentNodeMembers, elementSearchMembers], (members) => {
  extendInterfaces("Element", members);
});
reflect("Element", reflections.text, "id className slot");

defineInterface("ShadowRoot", "DocumentFragment", {
  get mode() {
    return this.$open ? "open" : "closed";
  },
  get host() {
    return this.$host;
  },
  get activeElement() {
    return focusSeenFrom(this);
  },
});
extendInterfaces("Element ShadowRoot", innerMarkupMembers);
