// `postMessage`, and what another site can hand to the page: a message, the window's name and the referrer.

/** `FOREIGN_ORIGIN` in the crate `model`. */
const FOREIGN_ORIGIN = "https://sender.invalid";
const DEEPEST_MESSAGE_PART = 3;

defineEventClass("MessageEvent", "Event", { data: null, origin: "", source: null, lastEventId: "" });

/** Only the search for event orders varies these, and only once the app is known to have a sink. */
function isOpenToOutside() {
  return $.entry().$isOpenToOutside === true;
}

extendInterfaces("Window", {
  postMessage(message, options = undefined) {
    const origin = $.urlPart($.page().$url, "origin");
    const wanted = $.isObject(options) ? options.targetOrigin : options;
    const data = cloneStructured(message);
    if (!$.isKnown(wanted)) return;
    const isForAny = wanted === undefined || wanted === "*" || wanted === "/";
    if (!isForAny && $.urlPart($.resolveUrl(`${wanted}`) ?? "", "origin") !== origin) return;
    queueTask(() => fire($.global(), "message", { data, origin, source: $.global() }, "MessageEvent"));
  },
  get name() {
    const name = $.global().$name ?? "";
    if (!isOpenToOutside() || !$.isKnown(name) || name !== "") return name;
    return ($.global().$name = $.input("window-name", undefined, "", $.anyString()));
  },
  set name(value) {
    $.global().$name = `${value}`;
  },
});

extendInterfaces("Document", {
  get referrer() {
    const page = $.page();
    if (page.$referrer === undefined && isOpenToOutside()) {
      const query = $.input("referrer", undefined, "", $.anyOf("", $.anyUrlPart("search")));
      if (query !== "") page.$referrer = `${FOREIGN_ORIGIN}/${query}`;
    }
    return page.$referrer ?? $.opaque("document.referrer", $.anyString());
  },
});

/** Its heirs get each property when the app first reads it. */
const messagePrototype = $.create(objectPrototype);

/** @type {Traps} */
messagePrototype.$traps = {
  get(_holder, key, part) {
    const isOpen = $.isKnown(key) && typeof key === "string" && part.$message === $.page().$messages;
    if (!isOpen || $.hasToken("then toJSON", key) || $.includes(key, ".", 0)) return undefined;
    const value = messagePart(`${part.$path}.${key}`, part.$depth + 1);
    $.define(part, key, value, PLAIN);
    return value;
  },
};

/** @param {string} path @param {number} depth */
function messagePart(path, depth) {
  const isObject = depth < DEEPEST_MESSAGE_PART && $.input("message", `${path}{}`, depth === 0, $.anyOf(true, false));
  if (!isObject) return $.input("message", path, "", $.anyOf(true, $.anyString()));
  const part = $.create(messagePrototype);
  part.$path = path;
  part.$depth = depth;
  part.$message = $.page().$messages;
  return part;
}

/** The data of a message. A text that stands for JSON is known to `JSON.parse`. */
function foreignData() {
  const page = $.page();
  page.$messages = (page.$messages ?? 0) + 1;
  if (page.$isEnacting) return $.parseJson($.input("message", "whole", "null", $.anyString()));
  const data = messagePart("", 0);
  if (!$.isObject(data) || !$.input("message", "as JSON", false, $.anyOf(true, false))) return data;
  page.$jsonOfMessage = { $text: `{"message":${page.$messages}}`, $data: data };
  return page.$jsonOfMessage.$text;
}

function receiveForeignMessage() {
  $.assume(isOpenToOutside());
  fireAsUser($.global(), "message", { bubbles: false, data: foreignData(), origin: FOREIGN_ORIGIN }, "MessageEvent");
}
