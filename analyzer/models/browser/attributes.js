// Attributes, and the objects and properties that show them.

/** @param {string} name @returns {string} Or null. */
function getAttribute(element, name) {
  const value = element.$attributes[name];
  if ($.isOpaque(value)) return value;
  return element.$isStyleRewritten && name === "style" ? $.styleText(value) : (value ?? null);
}

/** The value, or the empty string. @param {string} name @returns {string} */
function attributeText(element, name) {
  const value = element.$attributes[name];
  return $.isUntracked(value) ? $.opaque(UNKNOWN_PAGE, $.anyString()) : (value ?? "");
}

/** @param {string} name */
function hasAttribute(element, name) {
  return element.$attributes[name] !== undefined;
}

/** Sets an attribute, or removes it if the value is null. @param {string} name @param {string | null} value */
function changeAttribute(element, name, value) {
  const attributes = element.$attributes;
  const old = attributes[name];
  if (isMissing(value)) delete attributes[name];
  else attributes[name] = value;
  if (!$.isKnown(name)) return;
  noteAttribute(element, name, value);
  if ($.page().$observations !== undefined) noteMutation(element, "attributes", name);
  if (name[0] === "o" && name[1] === "n") removeListener(element, findHandler(element, $.slice(name, 2, Infinity)));
  else if (name === "style" && element.$isStyleRewritten) element.$isStyleRewritten = false;
  else if (name === "value" || name === "checked" || name === "selected") followDefault(element, name, old);
  if (hasCustomElements()) noteAttributeChange(element, name, old ?? null, value);
}

/** @param {string} name */
function setFlag(element, name, isSet) {
  changeAttribute(element, name, isSet ? "" : null);
}

/** The name that a method of `Element` looks up. */
function attributeName(element, given) {
  const name = $.split(`${given}`);
  return element.$namespace === null ? $.asciiCase(name) : name;
}

/** @param {string} name */
function requireAttributeName(name) {
  if (!isDecidable(name) || $.isValidName(name, "attribute")) return name;
  throw domException("InvalidCharacterError", `'${name}' is not a valid attribute name`);
}

/** How a property reads and writes its attribute, by the kind of its value. */
const reflections = {
  text: { read: attributeText, write: (element, name, value) => changeAttribute(element, name, `${value}`) },
  flag: { read: hasAttribute, write: setFlag },
  url: {
    read(element, name) {
      const text = getAttribute(element, name);
      return isMissing(text) ? "" : ($.resolveUrl(text, baseUrl(text)) ?? text);
    },
    write: (element, name, value) => changeAttribute(element, name, `${value}`),
  },
};

const renamedAttributes = {
  __proto__: null,
  className: "class",
  htmlFor: "for",
  defaultValue: "value",
  defaultChecked: "checked",
  defaultSelected: "selected",
};

/** Defines properties that reflect attributes. @param {string} names The interfaces. @param {string} properties */
function reflect(names, reflection, properties) {
  const { read, write } = reflection;
  const members = $.create(null);
  forEachOf(wordsOf(properties), (property) => {
    const attribute = renamedAttributes[property] ?? $.asciiCase(property);
    defineAccessor(
      members,
      property,
      function () {
        // The controls of a form hide its properties.
        return (this.$localName === "form" ? namedControl(this, property) : undefined) ?? read(this, attribute);
      },
      function (value) {
        write(this, attribute, value);
      },
    );
  });
  extendInterfaces(names, members);
}

/** A reflection of a whole number. @param {(element: any) => number} fallback For a missing or bad attribute. */
function integerReflection(fallback) {
  return {
    read(element, name) {
      const number = $.parseInt(attributeText(element, name), 10);
      return $.isOpaque(number) || number === number ? number : fallback(element);
    },
    write: (element, name, value) => changeAttribute(element, name, `${value | 0}`),
  };
}

/** A reflection that gives one of some keywords, or else the first. @param {string} keywords */
function keywordReflection(keywords) {
  return { read: (element, name) => keywordOf(element, name, keywords), write: reflections.text.write };
}

/** @param {string} name @param {string} keywords */
function keywordOf(element, name, keywords) {
  const keyword = $.asciiCase(attributeText(element, name));
  return $.isOpaque(keyword) || $.hasToken(keywords, keyword) ? keyword : wordsOf(keywords)[0];
}

function attributeNodeValue(node) {
  return isMissing(node.$ownerElement) ? node.$value : attributeText(node.$ownerElement, node.$name);
}

/** @param {string} value */
function setAttributeNodeValue(node, value) {
  node.$value = value;
  if (!isMissing(node.$ownerElement)) changeAttribute(node.$ownerElement, node.$name, value);
}

/** @param {string} name */
function newAttributeNode(element, name) {
  const node = initializeNode(newInstance("Attr"), ATTRIBUTE_NODE);
  node.$ownerElement = element;
  node.$name = node.$localName = name;
  node.$value = element === null ? "" : attributeText(element, name);
  return node;
}

/** @param {string} name */
function attributeNode(element, name) {
  return hasAttribute(element, name) ? newAttributeNode(element, name) : null;
}

function attachAttributeNode(element, node) {
  if ($.isUntracked(node)) return $.open(element.$attributes, UNKNOWN_PAGE);
  changeAttribute(element, node.$name, attributeNodeValue(node));
  node.$ownerElement = element;
}

defineInterface("Attr", "Node", {
  get value() {
    return attributeNodeValue(this);
  },
  set value(value) {
    setAttributeNodeValue(this, `${value}`);
  },
  get specified() {
    return true;
  },
});
defineSlotGetters(interfaces.Attr, "name localName ownerElement");

itemFinders.attributes = (owner) => mapList($.ownKeys(owner.$attributes), (name) => newAttributeNode(owner, name));

defineList(
  "NamedNodeMap",
  {
    getNamedItem(name) {
      return attributeNode(this.$owner, attributeName(this.$owner, name));
    },
    setNamedItem(node) {
      attachAttributeNode(this.$owner, node);
      return $.opaque("a replaced attribute");
    },
    removeNamedItem(name) {
      const node = attributeNode(this.$owner, attributeName(this.$owner, name));
      if (node === null) throw domException("NotFoundError", `No attribute is named '${name}'`);
      changeAttribute(this.$owner, node.$name, null);
      node.$ownerElement = null;
      return node;
    },
  },
  (items, key) => findIn(items, (node) => node.$name === key) ?? undefined,
);

/** The text behind a token list. One that is not a `classList` has no owner, and keeps its own. */
function tokenText(list) {
  return list.$owner === undefined ? list.$value : attributeText(list.$owner, "class");
}

/** @param {string} text */
function setTokenText(list, text) {
  if (list.$owner === undefined) list.$value = text;
  else changeAttribute(list.$owner, "class", text);
}

function toToken(value) {
  const token = `${value}`;
  if ($.isOpaque(token) || $.isValidName(token, "token")) return token;
  if (token === "") throw domException("SyntaxError", "The token provided must not be empty");
  throw domException("InvalidCharacterError", "The token provided contains HTML space characters");
}

/** @param {any[]} values @param {boolean} present */
function setTokens(list, values, present) {
  if ($.isOpaque(values.length)) return setTokenText(list, $.opaque(UNKNOWN_PAGE, $.anyString()));
  const old = tokenText(list);
  let text = old;
  for (let index = 0; index < values.length; index++) text = $.withToken(text, toToken(values[index]), present);
  // Removing from a missing attribute does not make one.
  if (present || !$.isKnown(old) || old !== "") setTokenText(list, text);
}

itemFinders.classList = (owner) => $.tokensOf($.split(attributeText(owner, "class")));

defineList("DOMTokenList", {
  ...arrayIteration,
  get value() {
    return tokenText(this);
  },
  set value(value) {
    setTokenText(this, `${value}`);
  },
  add(...values) {
    setTokens(this, values, true);
  },
  remove(...values) {
    setTokens(this, values, false);
  },
  contains(token) {
    return $.hasToken(tokenText(this), `${token}`);
  },
  toggle(value, force = undefined) {
    const token = toToken(value);
    const text = tokenText(this);
    const present = $.isOpaque(force) || force !== undefined ? !!force : !$.hasToken(text, token);
    if (!$.isKnown(present) || !$.isKnown(text) || present || text !== "") {
      setTokenText(this, $.withToken(text, token, present));
    }
    return present;
  },
  replace(oldValue, newValue) {
    const [old, replacement] = [toToken(oldValue), toToken(newValue)];
    if (!$.hasToken(tokenText(this), old)) return false;
    const tokens = mapList($.tokensOf(tokenText(this)), (token) => (token === old ? replacement : token));
    setTokenText(this, $.withToken(joinTexts(tokens, " "), replacement, true));
    return true;
  },
  toString() {
    return tokenText(this);
  },
});

/** @param {string} key */
function dataAttributeName(key) {
  return `data-${$.dashed($.split(key))}`;
}

function dataValue(_holder, key, { $owner: owner }) {
  return typeof key === "symbol" || owner === undefined ? undefined : owner.$attributes[dataAttributeName(key)];
}

/** @type {Traps} */
defineInterface("DOMStringMap", undefined, {}).$traps = {
  get: dataValue,
  has: (holder, key, receiver) => dataValue(holder, key, receiver) !== undefined,
  set(_holder, key, value, { $owner: owner }) {
    if (typeof key === "symbol" || owner === undefined) return undefined;
    changeAttribute(owner, dataAttributeName(key), `${value}`);
    return true;
  },
  deleteProperty(_holder, key, { $owner: owner }) {
    if (typeof key !== "symbol" && owner !== undefined) changeAttribute(owner, dataAttributeName(key), null);
    return true;
  },
  keys(_holder, { $owner: owner }) {
    const names = owner === undefined ? [] : $.ownKeys(owner.$attributes);
    const ours = filterList(names, (name) => $.slice(name, 0, 5) === "data-");
    return mapList(ours, (name) => $.camelCased($.slice(name, 5, Infinity)));
  },
};
