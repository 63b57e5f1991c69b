// `HTMLElement`, the interface of each tag, and the elements that are not controls or parts of tables.

/** From a tag's name to what stands between `HTML` and `Element` in the name of its interface. */
const tagInterfaces = $.create(null);
{
  const plain = `abbr acronym address article aside b basefont bdi bdo big center cite code dd dfn dt em figcaption
    figure footer header hgroup i kbd main mark nav nobr noembed noframes noscript plaintext rb rp rt rtc ruby s
    samp search section small strike strong sub summary sup tt u var wbr`;
  const namesakes = `Area Audio Base Body BR Button Canvas Data DataList Details Dialog Div Embed FieldSet Font Form
    Frame FrameSet Head HR Html IFrame Input Label Legend LI Link Map Marquee Menu Meta Meter Object OptGroup Option
    Output Param Picture Pre Progress Script Select SelectedContent Slot Source Span Style Table Template TextArea
    Time Title Track Video`;
  const others = {
    Anchor: "a",
    DList: "dl",
    Directory: "dir",
    Heading: "h1 h2 h3 h4 h5 h6",
    Image: "img",
    Mod: "del ins",
    OList: "ol",
    Paragraph: "p",
    Pre: "listing xmp",
    Quote: "blockquote q",
    TableCaption: "caption",
    TableCell: "td th",
    TableCol: "col colgroup",
    TableRow: "tr",
    TableSection: "tbody tfoot thead",
    UList: "ul",
    "": plain,
  };
  forEachOf(wordsOf(namesakes), (name) => (tagInterfaces[$.asciiCase(name)] = name));
  forEachOf($.ownKeys(others), (name) => forEachOf(wordsOf(others[name]), (tag) => (tagInterfaces[tag] = name)));
}

const irregularSvgInterfaces = { __proto__: null, svg: "SVG", tspan: "TSpan", mpath: "MPath" };

/** @param {string} name */
function svgInterfaceName(name) {
  const capitals = name[0] === "f" && name[1] === "e" ? 2 : 1;
  const regular = $.asciiCase($.slice(name, 0, capitals), true) + $.slice(name, capitals, Infinity);
  return `SVG${irregularSvgInterfaces[name] ?? regular}Element`;
}

/** @param {string} name @param {string | null} namespace */
function elementPrototype(name, namespace) {
  if (namespace === null) {
    const middle = tagInterfaces[name] ?? (isCustomName(name) ? "" : "Unknown");
    return findInterface(`HTML${middle}Element`) ?? interfaces.HTMLElement;
  }
  if (namespace === SVG_NAMESPACE) return findInterface(svgInterfaceName(name)) ?? interfaces.SVGElement;
  return (namespace === "http://www.w3.org/1998/Math/MathML" && findInterface("MathMLElement")) || interfaces.Element;
}

/** @param {string} middle As in `tagInterfaces`. @param {Members} members */
function defineElement(middle, members = {}, parent = "HTMLElement") {
  return defineInterface(`HTML${middle}Element`, parent, members, function () {
    return constructCustomElement(this);
  });
}

const FOCUSABLE_TAGS = "a area button iframe input select summary textarea";

defineElement(
  "",
  {
    get innerText() {
      const element = $.split(this);
      const text = $.textOf(element);
      // Style decides how a rendered text is spaced and cased, and which parts of it show.
      const isPlain = $.isKnown(text) && childElements(element).length === 0 && text === $.collapseSpace(text);
      const hasCase = isPlain && isConnected(element) && $.toUpperCase(text) !== $.toLowerCase(text);
      return isPlain && !hasCase ? text : $.opaque("a rendered text", $.anyString());
    },
    set innerText(value) {
      replaceWithText($.split(this), textOrEmpty(value));
    },
    get offsetParent() {
      const root = rootOf($.split(this));
      if (!$.isKnown(root) || root.$host !== undefined) return $.opaque("the layout of the page");
      let candidates = null;
      closestWhere(this.$parent, (node) => {
        if (node.$nodeType === ELEMENT_NODE && node.$localName !== "html") candidates = $.anyOf(candidates, node);
        return false;
      });
      return $.opaque("the layout of the page", candidates);
    },
    get contentEditable() {
      const value = getAttribute(this, "contenteditable");
      return isMissing(value) ? "inherit" : value || "true";
    },
    set contentEditable(value) {
      changeAttribute(this, "contenteditable", `${value}`);
    },
    click() {
      simulateClick($.split(this));
    },
  },
  "Element",
);
reflect("HTMLElement", reflections.text, "title lang dir accessKey");
reflect("HTMLElement", reflections.flag, "hidden inert");

defineInterface("SVGElement", "Element", {
  get className() {
    return $.opaque("an animated value of SVG");
  },
});

extendInterfaces("HTMLElement SVGElement", {
  get dataset() {
    return newView("DOMStringMap", this, "dataset");
  },
  get style() {
    return newView("CSSStyleDeclaration", this, "style");
  },
  set style(value) {
    changeAttribute(this, "style", $.withDeclaration(textOrEmpty(value), "", ""));
  },
  focus() {
    const element = $.split(this);
    if (canTakeFocus(element)) moveFocus(element);
  },
  blur() {
    if ($.page().$document.$activeElement === this) moveFocus(null);
  },
});
reflect(
  "HTMLElement SVGElement",
  integerReflection((element) => ($.hasToken(FOCUSABLE_TAGS, element.$localName) ? 0 : -1)),
  "tabIndex",
);

forEachOf(wordsOf("Body Div Head Heading Html LI Paragraph Span UList Unknown Link Meta"), (name) =>
  defineElement(name),
);
reflect("HTMLLinkElement", reflections.url, "href");
reflect("HTMLMetaElement", reflections.text, "name content");

defineElement("Template", {
  get content() {
    return this.$content;
  },
});

/** @type {Members} */
const childTextMembers = {
  get text() {
    return $.textOf($.split(this));
  },
  set text(value) {
    replaceWithText($.split(this), `${value}`);
  },
};

defineElement("Script", childTextMembers);
forEachOf(["textContent", "innerText"], (name) => {
  const [get, set] = [$.ownValue(childTextMembers, "text"), $.ownSetter(childTextMembers, "text")];
  defineAccessor(interfaces.HTMLScriptElement, name, get, set);
});
reflect("HTMLScriptElement", reflections.url, "src");
reflect("HTMLScriptElement", reflections.text, "type");

defineElement("Anchor", childTextMembers);
reflect("HTMLAnchorElement", reflections.url, "href");
reflect("HTMLAnchorElement", reflections.text, "target rel download name type");
extendInterfaces("HTMLAnchorElement", {
  toString() {
    return reflections.url.read(this, "href");
  },
});
defineUrlParts(
  interfaces.HTMLAnchorElement,
  (anchor) => reflections.url.read(anchor, "href"),
  (anchor, url) => changeAttribute(anchor, "href", url),
);

/** Defines a constructor like `Image`, which makes an element. @param {string} name @param {string} tag */
function defineElementFactory(name, tag, initialize) {
  const factory = function (...values) {
    if (new.target === undefined) throw typeError(`Failed to construct '${name}': Please use the 'new' operator`);
    const element = newElement(tag, null);
    $.apply(initialize, element, values);
    return element;
  };
  $.define(factory, "name", name, CONFIGURABLE);
  $.define(factory, "prototype", interfaces[`HTML${tagInterfaces[tag]}Element`], 0);
  defineGlobal(name, factory);
}

defineElement("Image");
reflect("HTMLImageElement", reflections.url, "src");
reflect("HTMLImageElement", reflections.text, "alt name");
defineElementFactory("Image", "img", function (width, height) {
  if (width !== undefined) changeAttribute(this, "width", `${width >>> 0}`);
  if (height !== undefined) changeAttribute(this, "height", `${height >>> 0}`);
});

defineInterface("HTMLMediaElement", "HTMLElement", {});
defineElement("Audio", {}, "HTMLMediaElement");
reflect("HTMLMediaElement", reflections.url, "src");
defineElementFactory("Audio", "audio", function (source) {
  changeAttribute(this, "preload", "auto");
  if (source !== undefined) changeAttribute(this, "src", `${source}`);
});

defineElement("Canvas", {
  getContext(kind) {
    const prototype = findInterface("CanvasRenderingContext2D");
    if (!$.isKnown(kind) || kind !== "2d" || prototype === undefined) return $.opaque("the context of a canvas");
    if (this.$context === undefined) {
      this.$context = $.create(prototype);
      this.$context.$canvas = this;
    }
    return this.$context;
  },
});
reflect(
  "HTMLCanvasElement",
  integerReflection(() => 300),
  "width",
);
reflect(
  "HTMLCanvasElement",
  integerReflection(() => 150),
  "height",
);
