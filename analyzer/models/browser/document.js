// Documents.

/** The `html` element, or the child of it with a name, else null. @param {string} [name] */
function documentPart(document, name) {
  const root = firstMatch($.childElements($.split(document)));
  if (name === undefined || isMissing(root)) return root;
  const children = $.childElements(root);
  const part = findIn(possibleMatches(children), (element) => element.$localName === name);
  return part ?? ($.isArray(children) ? null : $.opaque(UNKNOWN_PAGE));
}

const documentUnforgeables = unforgeableMembers("Document", {
  get location() {
    return this === $.page().$document ? windowObject("location", "Location") : null;
  },
  set location(value) {
    navigate(`${value}`);
  },
});

/** A complete HTML document. @param {string} markup */
function newDocument(markup) {
  const document = initializeNode(newInstance("HTMLDocument"), DOCUMENT_NODE);
  defineMembers(document, documentUnforgeables, ENUMERABLE);
  document.$readyState = "complete";
  document.$activeElement = null;
  const nodes = completeParsed($.parseHtml($.split(markup)), null).$children;
  document.$children = nodes;
  if (!$.isUntracked(nodes)) forEachOf(nodes, (node) => (node.$parent = document));
  return document;
}

/** @param {string} markup */
function newOtherDocument(markup) {
  $.page().$hasOtherDocuments = true;
  return newDocument(markup);
}

/** @param {string} name @param {string | null} namespace */
function createElement(name, namespace, options) {
  if (isDecidable(name) && !$.isValidName(name, "element")) {
    throw domException("InvalidCharacterError", `'${name}' is not a valid tag name`);
  }
  if (!$.isKnown(name) || !$.isKnown(namespace)) return $.opaque("an element with an unknown name");
  const element = newElement(name, namespace);
  if (!hasCustomElements()) return element;
  if (typeof options?.is === "string") element.$attributes.is = options.is;
  if (definitionOf(element) !== undefined) upgrade(element);
  return element;
}

/** @param {any[]} parts */
function writeToDocument(document, parts) {
  $.sink("markup", "document.write", joinTexts(parts, ""));
  blurChildren(documentPart(document, "body") ?? document);
  $.open($.global(), "a variable of a script that document.write has added");
}

const legacyEventClasses = {
  __proto__: null,
  event: "Event",
  events: "Event",
  htmlevents: "Event",
  customevent: "CustomEvent",
  keyboardevent: "KeyboardEvent",
  mouseevent: "MouseEvent",
  mouseevents: "MouseEvent",
  uievent: "UIEvent",
  uievents: "UIEvent",
};

itemFinders.getElementsByName = (owner, name) => allMatches($.selectByAttribute(owner, "name", `${name}`));

defineInterface(
  "Document",
  "Node",
  {
    get URL() {
      return shownUrl();
    },
    get readyState() {
      return this.$readyState;
    },
    get documentElement() {
      return documentPart(this);
    },
    get head() {
      return documentPart(this, "head");
    },
    get body() {
      return documentPart(this, "body");
    },
    get defaultView() {
      return this === $.page().$document ? $.global() : null;
    },
    get activeElement() {
      return (this === $.page().$document ? focusSeenFrom(this) : null) ?? documentPart(this, "body");
    },
    get implementation() {
      return (this.$implementation ??= newInstance("DOMImplementation"));
    },
    get title() {
      const title = firstMatch($.select($.split(this), "title", true) ?? [], true);
      return isMissing(title) ? "" : $.collapseSpace($.textOf(title));
    },
    set title(value) {
      const text = `${value}`;
      const head = documentPart(this, "head");
      if (!$.isKnown(head) || head === null) return;
      if (selectFirst(head, "title") === null) insertNode(head, newElement("title", null), null);
      const title = selectFirst(head, "title");
      if ($.isKnown(title)) replaceWithText(title, text);
    },
    adoptNode(node) {
      if (!$.isUntracked(requireNode(node, "adoptNode"))) detachNode($.split(node));
      return node;
    },
    importNode(node, deep = false) {
      const copy = cloneNode(requireNode(node, "importNode"), !!deep);
      if (hasCustomElements()) upgradeAll(copy);
      return copy;
    },
    createAttribute(name) {
      return newAttributeNode(null, requireAttributeName($.asciiCase(`${name}`)));
    },
    createComment(data) {
      const node = initializeNode(newInstance("Comment"), COMMENT_NODE);
      node.$data = `${data}`;
      return node;
    },
    createDocumentFragment() {
      return newFragment();
    },
    createElement(name, options = undefined) {
      return createElement($.asciiCase($.split(`${name}`)), null, options);
    },
    createElementNS(namespace, name, options = undefined) {
      const url = isMissing(namespace) ? "" : $.split(`${namespace}`);
      return createElement($.split(`${name}`), url === HTML_NAMESPACE ? null : url, options);
    },
    createEvent(kind) {
      const name = legacyEventClasses[$.asciiCase(`${kind}`)];
      if (!$.isKnown(name) || name === undefined) return $.opaque("an event of an old kind");
      return initializeEvent(newInstance(name), name, "", undefined);
    },
    createTextNode(data) {
      return newText(`${data}`);
    },
    getElementsByName(name) {
      return newView("NodeList", this, "getElementsByName", `${name}`);
    },
    write(...parts) {
      writeToDocument(this, parts);
    },
    writeln(...parts) {
      writeToDocument(this, parts);
    },
  },
  function () {
    $.page().$hasOtherDocuments = true;
    initializeNode(this, DOCUMENT_NODE).$readyState = "complete";
  },
);
forEachOf([parentNodeMembers, elementSearchMembers, idSearchMembers], (members) =>
  extendInterfaces("Document", members),
);
defineCollection("Document", "forms", (document) => selectAll(document, "form"));
defineCollection("Document", "images", (document) => selectAll(document, "img"));
defineCollection("Document", "links", (document) => selectAll(document, "a[href], area[href]"));
defineCollection("Document", "scripts", (document) => selectAll(document, "script"));

/**
 * The element that a document or a window shows under a name, else undefined. Unknown markup is taken to hold none.
 * @param {boolean} byId Whether the id of any element counts too.
 */
function namedElement(document, key, byId) {
  if (typeof key === "symbol" || document.$nodeType === undefined) return undefined;
  const name = $.split(key);
  const withAttribute = (attribute) => possibleMatches($.selectByAttribute(document, attribute, name));
  const named = filterList(withAttribute("name"), (it) => $.hasToken("embed form iframe img object", it.$localName));
  const found = named.length === 0 && byId ? withAttribute("id") : named;
  if (found.length === 0) return undefined;
  if (!$.isKnown(name) || found[0].$localName === "iframe") return $.opaque("an element that is found by its name");
  return found.length === 1 ? found[0] : newStaticList(found, "HTMLCollection");
}

/** @type {Traps} */
defineInterface("HTMLDocument", "Document", {}).$traps = {
  get: (_holder, key, receiver) => namedElement(receiver, key, false),
  has: (_holder, key, receiver) => namedElement(receiver, key, false) !== undefined,
};

defineInterface("DOMImplementation", undefined, {
  createHTMLDocument(title = undefined) {
    const document = newOtherDocument(title === undefined ? "<!doctype html>" : "<!doctype html><title></title>");
    if (title !== undefined) replaceWithText(selectFirst(document, "title"), `${title}`);
    return document;
  },
});

defineInterface(
  "DOMParser",
  undefined,
  {
    parseFromString(markup, type) {
      return `${type}` === "text/html" ? newOtherDocument(`${markup}`) : $.opaque("an XML document");
    },
  },
  () => undefined,
);
