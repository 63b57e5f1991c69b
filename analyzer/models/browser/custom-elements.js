// Custom elements. Reactions run at once, and not when the call that caused them returns.

/** @param {string} name */
function isCustomName(name) {
  return name[0] >= "a" && name[0] <= "z" && $.asciiCase(name) === name && $.includes(name, "-", 0);
}

function hasCustomElements() {
  const page = $.page();
  return (page.$hasCustomElements ??= $.ownKeys(page.$customElements).length > 0);
}

/** The constructor that is defined for an element, else undefined. */
function definitionOf(element) {
  return element.$namespace === null
    ? $.page().$customElements[element.$attributes.is ?? element.$localName]
    : undefined;
}

function isUpgraded(element) {
  const constructor = definitionOf(element);
  return constructor !== undefined && inheritsFrom(element, constructor.prototype);
}

/** The elements that have a definition, among a node and all that is in it. @param {any[]} found */
function collectDefined(node, found) {
  if (!$.isKnown(node)) return found;
  const inside = possibleMatches($.selectByTag(node, "*"));
  forEachOf(node.$nodeType === ELEMENT_NODE ? joinLists([node], inside) : inside, (element) => {
    if (definitionOf(element) !== undefined) append(found, element);
    if (element.$shadowRoot !== undefined) collectDefined(element.$shadowRoot, found);
  });
  return found;
}

/** The upgraded elements in a connected node, else undefined. */
function customElementsIn(node) {
  return hasCustomElements() && isConnected(node) ? filterList(collectDefined(node, []), isUpgraded) : undefined;
}

/** Calls a lifecycle callback. @param {string} name @param {any[]} values */
function react(element, name, values) {
  try {
    const callback = element[name];
    if (callback !== undefined) $.apply(callback, element, values);
  } catch (error) {
    $.uncaught(error, false);
  }
}

function observedAttributes(element) {
  const names = definitionOf(element).observedAttributes;
  return isMissing(names) ? [] : iterableToList(names);
}

/** @param {string} name */
function noteAttributeChange(element, name, old, value) {
  if (!isUpgraded(element) || element.$isBeingConstructed || indexIn(observedAttributes(element), name) < 0) return;
  react(element, "attributeChangedCallback", [name, old, value, null]);
}

function upgrade(element) {
  const page = $.page();
  const constructor = definitionOf(element);
  const given = filterList(observedAttributes(element), (name) => hasAttribute(element, name));
  page.$upgrading = element;
  element.$isBeingConstructed = true;
  try {
    $.construct(constructor, [], constructor);
  } catch (error) {
    $.uncaught(error, false);
  }
  element.$isBeingConstructed = false;
  forEachOf(given, (name) =>
    react(element, "attributeChangedCallback", [name, null, getAttribute(element, name), null]),
  );
  if (isConnected(element)) react(element, "connectedCallback", []);
}

function upgradeAll(node) {
  forEachOf(collectDefined(node, []), (element) => isUpgraded(element) || upgrade(element));
}

function connectCustomElements(node) {
  if (!isConnected(node)) return;
  forEachOf(collectDefined(node, []), (element) => {
    if (isUpgraded(element)) react(element, "connectedCallback", []);
    else upgrade(element);
  });
}

/** The name under which a constructor is defined, else null. @param {(constructor: any) => boolean} fits */
function definedName(fits) {
  const definitions = $.page().$customElements;
  return findIn($.ownKeys(definitions), (name) => fits(definitions[name]));
}

/** What `super()` gives in the constructor of a custom element. */
function constructCustomElement(fresh) {
  const page = $.page();
  const prototype = $.getPrototype(fresh);
  const name = definedName((constructor) => constructor.prototype === prototype);
  if (name === null) throw typeError("Illegal constructor");
  const element = page.$upgrading;
  if (element === undefined || definitionOf(element).prototype !== prototype)
    return initializeElement(fresh, name, null);
  page.$upgrading = undefined;
  $.setPrototype(element, prototype);
  return element;
}

defineInterface("CustomElementRegistry", undefined, {
  define(given, constructor, _options = undefined) {
    const page = $.page();
    const name = $.split(`${given}`);
    if (!$.isKnown(name) || $.isUntracked(requireConstructor(constructor))) return;
    if (!isCustomName(name)) throw domException("SyntaxError", `"${name}" is not a valid custom element name`);
    if (name in page.$customElements || definedName((other) => other === constructor) !== null) {
      throw domException("NotSupportedError", `The name "${name}" or its constructor has already been used`);
    }
    // Libraries finish setting up a class in this getter.
    if (constructor.prototype.attributeChangedCallback !== undefined) void constructor.observedAttributes;
    page.$customElements[name] = constructor;
    page.$hasCustomElements = true;
    upgradeAll(page.$document);
    const waiting = page.$awaitedDefinitions?.[name];
    if (waiting !== undefined) resolvePromise(waiting, constructor);
  },
  get(name) {
    return $.page().$customElements[`${name}`];
  },
  getName(constructor) {
    return definedName((other) => other === constructor);
  },
  upgrade(root) {
    upgradeAll($.split(requireNode(root, "upgrade")));
  },
  whenDefined(given) {
    const page = $.page();
    const name = `${given}`;
    if (name in page.$customElements) return resolvedPromise(page.$customElements[name]);
    return ((page.$awaitedDefinitions ??= $.create(null))[name] ??= newPromise());
  },
});
