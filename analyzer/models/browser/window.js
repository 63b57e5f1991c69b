// The global object as a window.

defineInterface("Window", "EventTarget", {});

{
  const namedProperties = definePrototype("%WindowProperties%", interfaces.EventTarget, "WindowProperties", {});
  const find = (key) => namedElement($.page().$document, key, true);
  /** @type {Traps} */
  namedProperties.$traps = { get: (_holder, key) => find(key), has: (_holder, key) => find(key) !== undefined };
  $.setPrototype(interfaces.Window, namedProperties);
  $.setPrototype($.global(), interfaces.Window);
}

/** The one object behind an attribute of the window. @param {string} member @param {string} name Its interface. */
function windowObject(member, name) {
  const recorded = $.getSlot($.global(), member);
  if (recorded !== undefined) return recorded;
  const object = newInstance(name);
  if (name === "Location") defineMembers(object, locationMembers, ENUMERABLE);
  $.setSlot($.global(), member, object);
  return object;
}

/** Defines an attribute that an assignment turns into a plain variable. */
function defineReplaceable(name, get) {
  defineAccessor($.global(), name, get, (value) => $.define($.global(), name, value, PLAIN));
}

$.define($.global(), "window", () => $.global(), ENUMERABLE | ACCESSOR);
$.define($.global(), "document", () => $.page().$document, ENUMERABLE | ACCESSOR);
$.define($.global(), "top", () => $.global().$top ?? $.global(), ENUMERABLE | ACCESSOR);
$.define(
  $.global(),
  "location",
  () => windowObject("location", "Location"),
  ENUMERABLE | ACCESSOR,
  (value) => navigate(`${value}`),
);
defineReplaceable("self", () => $.global());
defineReplaceable("frames", () => $.global());
defineReplaceable("parent", () => $.global().$parent ?? $.global());
defineReplaceable("event", () => $.page().$event);
forEachOf(wordsOf("innerWidth innerHeight outerWidth outerHeight devicePixelRatio"), (name) => {
  defineReplaceable(name, () => $.getSlot($.global(), name) ?? $.opaque("the size of the window", $.anyNumber(1)));
});
forEachOf(wordsOf("scrollX scrollY pageXOffset pageYOffset screenX screenY screenLeft screenTop"), (name) => {
  defineReplaceable(name, () => $.opaque("the position of the window", $.anyNumber(-1e6, 1e6)));
});
forEachOf(wordsOf("length origin screen performance external navigation toolbar menubar statusbar"), (name) => {
  defineReplaceable(name, () => $.getSlot($.global(), name) ?? $.opaque(`window.${name}`));
});

/** The user's answer to the next dialog. */
function dialogAnswer(usual, like) {
  const page = $.page();
  const number = page.$dialogs ?? 0;
  page.$dialogs = number + 1;
  return $.isKnown(number) ? $.input("dialog", number, usual, like) : $.opaque("the answer to a dialog", like);
}

/** @param {(text: string) => string | null} convert */
function convertBase64(convert, text) {
  const result = convert(`${text}`);
  if ($.isOpaque(result)) return opaqueResult($.anyString());
  if (isMissing(result)) throw domException("InvalidCharacterError", "The string is not correctly encoded");
  return result;
}

extendInterfaces("Window", {
  get status() {
    return $.global().$status ?? $.opaque("window.status", $.anyString());
  },
  set status(value) {
    $.global().$status = `${value}`;
  },
  get customElements() {
    return windowObject("customElements", "CustomElementRegistry");
  },
  get history() {
    return windowObject("history", "History");
  },
  get localStorage() {
    return windowObject("localStorage", "Storage");
  },
  get sessionStorage() {
    return windowObject("sessionStorage", "Storage");
  },
  alert(message = "") {
    void `${message}`;
  },
  confirm(message = "") {
    void `${message}`;
    return dialogAnswer(true, $.anyOf(true, false));
  },
  prompt(message = "", suggestion = "") {
    void `${message}`;
    return dialogAnswer(`${suggestion}`, $.anyOf(null, $.anyString()));
  },
  atob(text) {
    return convertBase64((value) => $.atob(value), text);
  },
  btoa(text) {
    return convertBase64((value) => $.btoa(value), text);
  },
  getComputedStyle(element, pseudoElement = undefined) {
    if (!$.isOpaque(element) && element?.$nodeType !== ELEMENT_NODE) {
      throw typeError("Failed to execute 'getComputedStyle' on 'Window': parameter 1 is not of type 'Element'");
    }
    return newView("CSSStyleDeclaration", element, "getComputedStyle", pseudoElement);
  },
  reportError(error) {
    $.uncaught(error, false);
  },
  structuredClone(value) {
    return cloneStructured(value);
  },
});

// The other handlers of the browser's catalogue work too, by way of `web-idl.js`.
defineHandlers(
  "Window Document HTMLElement SVGElement",
  `abort animationend blur change click close contextmenu dblclick dragend dragover dragstart drop ended error focus
  input invalid keydown keypress keyup load mousedown mouseenter mouseleave mousemove mouseout mouseover mouseup
  pointerdown pointermove pointerup reset resize scroll submit toggle transitionend wheel`,
);
defineHandlers("Window", "beforeunload hashchange message popstate storage unload");
