// Inline styles, which live in the `style` attribute, and computed ones, of which the cascade gives three.

function isInlineStyle(style) {
  return style.$member === "style";
}

/** @param {string} property */
function inlineStyle(element, property) {
  return $.styleValue(attributeText(element, "style"), property);
}

/** @param {string} property */
function readStyle(style, property) {
  if (isInlineStyle(style)) return inlineStyle($.split(style.$owner), property);
  const element = $.split(style.$owner);
  const isCascaded = $.isKnown(property) && $.hasToken("display visibility opacity", property) && !style.$argument;
  const keyword = isCascaded ? $.computedKeyword(element, property) : undefined;
  if (typeof keyword === "string") return keyword;
  return $.opaque("a computed style", keyword ? shownDisplay() : likelyComputed(element, property));
}

/**
 * The likely values of a computed property. Libraries test them at length, and have costly ways around an empty
 * value and around a kind of element that does not show.
 * @param {string} property
 */
function likelyComputed(element, property) {
  if (!$.isKnown(element) || !$.isKnown(property) || property[0] === "-") return $.anyString();
  const connected = isConnected(element);
  if (!$.isKnown(connected) || !connected) return $.anyString();
  if (property !== "display") return $.anyString(1);
  const own = inlineStyle(element, property);
  if ($.isKnown(own) && own !== "") return $.anyString(own.length, own.length);
  return $.ownKeys(element.$attributes).length === 0 ? shownDisplay() : $.anyOf(shownDisplay(), "none");
}

function shownDisplay() {
  return $.anyOf("block", "inline", "inline-block", "flex", "grid", "list-item");
}

/** @param {string} property @param {string} value */
function writeStyle(style, property, value) {
  if (!isInlineStyle(style)) return;
  const owner = $.split(style.$owner);
  const before = attributeText(owner, "style");
  const text = $.withDeclaration(before, property, value);
  // Removing a property that is not there makes no attribute.
  if ($.isKnown(before) && $.isKnown(text) && before === "" && text === "") return;
  rewriteStyle(owner, text);
}

/** From now on the browser spells the attribute in its own way. @param {string} text */
function rewriteStyle(element, text) {
  changeAttribute(element, "style", text);
  element.$isStyleRewritten = true;
}

/** The property that an argument of a method names, else null. @returns {any} */
function styleArgument(given) {
  const name = $.split(`${given}`);
  if (!$.isKnown(name)) return name;
  return name[0] === "-" && name[1] === "-" ? name : $.cssPropertyName($.asciiCase(name));
}

/** @returns {string[]} */
function styleNames(style) {
  return isInlineStyle(style) ? $.styleNames(attributeText(style.$owner, "style")) : $.opaque("a computed style");
}

defineInterface("CSSStyleDeclaration", undefined, {
  get cssText() {
    if (!isInlineStyle(this)) return $.opaque("a computed style", $.anyString());
    return $.styleText(attributeText(this.$owner, "style"));
  },
  set cssText(value) {
    if (isInlineStyle(this)) rewriteStyle(this.$owner, $.withDeclaration(textOrEmpty(value), "", ""));
  },
  get cssFloat() {
    return readStyle(this, "float");
  },
  set cssFloat(value) {
    writeStyle(this, "float", textOrEmpty(value));
  },
  get length() {
    // A shorthand counts as all its longhands.
    const count = styleNames(this).length;
    return $.isKnown(count) && count === 0 ? 0 : $.opaque("the number of style properties", $.anyNumber(0, 999, true));
  },
  getPropertyValue(name) {
    const property = styleArgument(name);
    return isMissing(property) ? "" : readStyle(this, property);
  },
  setProperty(name, value, priority = "") {
    const property = styleArgument(name);
    const text = textOrEmpty(value);
    if (!isMissing(property)) writeStyle(this, property, priority && text ? `${text} !important` : text);
  },
  removeProperty(name) {
    const property = styleArgument(name);
    if (isMissing(property)) return "";
    const old = readStyle(this, property);
    writeStyle(this, property, "");
    return old;
  },
});

/** The property behind a key, else null. @returns {any} */
function styleKey(key) {
  return typeof key === "symbol" ? null : $.cssPropertyName($.split(key));
}

/** @type {Traps} */
interfaces.CSSStyleDeclaration.$traps = {
  get(_holder, key, style) {
    const property = styleKey(key);
    if (!$.isKnown(property) || toArrayIndex(key) >= 0) return $.opaque("an unknown style property");
    return property === null ? undefined : readStyle(style, property);
  },
  has: (_holder, key) => styleKey(key) !== null,
  set(_holder, key, value, style) {
    const property = styleKey(key);
    if (isMissing(property)) return undefined;
    writeStyle(style, property, textOrEmpty(value));
    return true;
  },
};
