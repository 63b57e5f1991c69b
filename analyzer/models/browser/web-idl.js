// The built-ins of the browser that have no model: their results have the types that their Web IDL gives.

/** Methods with no model that change the tree in ways that are not followed. */
const TREE_CHANGERS = `setHTML setHTMLUnsafe moveBefore outerText caption tHead tFoot deleteCaption deleteTHead
  deleteTFoot`;

/** Properties whose attribute Web IDL does not describe as a plain reflection. */
const MIRRORED_PROPERTIES = `src href width height size rows cols span start max min low high optimum draggable
  spellcheck autocomplete loading popover preload poster cite crossOrigin enctype formAction inputMode`;

/** A value like those of a type, or undefined if nothing is known of it. @param {string} type */
function sampleOfType(type) {
  switch (type) {
    case "boolean":
      return $.anyOf(true, false);
    case "string":
      return $.anyString();
    case "number":
      return $.anyNumber();
    case "integer":
      return $.anyNumber(-(2 ** 53), 2 ** 53, true);
    case "count":
      return $.anyNumber(0, 2 ** 53, true);
    default:
      return undefined;
  }
}

/** A new instance of an interface that has no model and needs no slots, else undefined. @param {string} name */
function bareInstance(name) {
  const prototype = findInterface(name);
  if (prototype === undefined || name in interfaces) return undefined;
  const needsSlots = inheritsFrom(prototype, interfaces.Node) || inheritsFrom(prototype, interfaces.Event);
  return needsSlots || $.trapHolder(prototype) !== undefined ? undefined : $.create(prototype);
}

/** @param {WebApi} api @param {string} name */
function resultOfType({ type, isNullable }, name) {
  if (type === "undefined") return countUnmodelled(name);
  if (type === "promise") {
    countUnmodelled(name);
    const promise = newPromise();
    promise.$state = "unknown";
    return promise;
  }
  const like = sampleOfType(type);
  if ($.isKnown(like)) {
    const unknown = $.opaque(name);
    return (isNullable ? undefined : bareInstance(type)) ?? unknown;
  }
  return $.opaque(name, isNullable ? $.anyOf(null, like) : like);
}

/** @param {WebApi} api */
function useReflection({ role, type, isNullable, attribute }, element, value) {
  const name = /** @type {string} */ (attribute);
  if (role === "get" && isNullable) return getAttribute(element, name);
  if (role === "set" && isNullable && isMissing(value)) return changeAttribute(element, name, null);
  const reflection = type === "boolean" ? reflections.flag : reflections.text;
  return role === "get" ? reflection.read(element, name) : reflection.write(element, name, value);
}

/** What a member gives of the text that the user has pasted, dropped or given in a file, if that varies. @param {string} name @param {string} member */
function transferredPart(name, member) {
  const text = $.entry().$transferred;
  if ($.isKnown(text) && text === undefined) return undefined;
  if (member === "clipboardData" || member === "dataTransfer") return bareInstance("DataTransfer");
  if (name === "Blob.prototype.text") return resolvedPromise(text);
  return member === "getData" || name === "get FileReader.prototype.result" ? text : undefined;
}

unmodelledResult = (callee, receiver, values) => {
  const api = $.describeWebApi(callee.$name);
  const { role, member } = api;
  const self = receiver ?? $.global();
  if ($.isUntracked(self) || !$.isObject(self)) return resultOfType(api, callee.$name);
  if (role !== "call" && member[0] === "o" && member[1] === "n" && api.type === "any") {
    const type = $.slice(member, 2, Infinity);
    // The handlers that a body has of its own are those of its window.
    const target = $.includes(callee.$name, " HTMLBodyElement.", 0) ? $.global() : self;
    return role === "get" ? handlerOf(target, type) : setHandler(target, type, values[0]);
  }
  const transferred = transferredPart(callee.$name, member);
  if (!$.isKnown(transferred) || transferred !== undefined) return transferred;
  // The Trusted Types policy of a framework passes the text on as it is.
  if (member === "createHTML" && $.isCalledByLibrary()) return `${values[0]}`;
  if (api.attribute === null) noteUnmodelled(self, member, values);
  if (self.$nodeType === ELEMENT_NODE) {
    if (api.attribute !== null) return useReflection(api, self, values[0]);
    if (role !== "get" && $.hasToken(TREE_CHANGERS, member)) blurChildren(self);
    // The property may show in the attribute of its name.
    else if (role === "set" && $.hasToken(MIRRORED_PROPERTIES, member)) {
      changeAttribute(self, $.asciiCase(member), $.opaque(callee.$name, $.anyString()));
    }
  }
  if (role === "set") return countUnmodelled(callee.$name);
  if (role === "call") return resultOfType(api, callee.$name);
  // An attribute gives the same object each time.
  const slot = `object in ${member}`;
  const recorded = !api.isNullable && findInterface(api.type) !== undefined ? $.getSlot(self, member) : undefined;
  const result = recorded ?? $.getSlot(self, slot) ?? resultOfType(api, callee.$name);
  if ($.isKnown(result) && $.isObject(result)) $.setSlot(self, slot, result);
  return result;
};

// Unknown code that is given a detached node may put it into the page.
exposeHostObject = (object) => {
  const isMovable = object.$nodeType === ELEMENT_NODE || object.$nodeType === DOCUMENT_FRAGMENT_NODE;
  if (!isMovable || !isMissing(object.$parent) || object.$host !== undefined) return;
  if (object.$nodeType === ELEMENT_NODE) object.$parent = $.opaque(UNKNOWN_PAGE);
  const body = documentPart($.page().$document, "body");
  if ($.isKnown(body) && body !== null) blurChildren(body);
};
