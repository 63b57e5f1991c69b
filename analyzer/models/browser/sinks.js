// Tells the interpreter of the text that reaches an attribute, an address or a built-in with no model.

/** The elements whose markup is only text. */
const TEXT_HOLDERS = "textarea title style";

/** The attributes that run a `javascript:` URL or load a script, each after the name of its element. */
const SCRIPT_ADDRESSES = "a.href area.href script.src iframe.src frame.src embed.src form.action button.formaction";

/** @param {string} sink How a message names it. @param {string} markup */
function noteMarkup(holder, sink, markup) {
  const name = $.isKnown(holder) && holder.$nodeType === ELEMENT_NODE ? holder.$localName : "";
  if (!$.isKnown(name) || $.hasToken(TEXT_HOLDERS, name)) return;
  $.sink(name === "script" ? "code" : name === "template" ? "inert-markup" : "markup", sink, markup);
}

/** An address that the window may go to. @param {string} sink @param {string | null} text */
function noteDestination(sink, text) {
  $.sink("script-address", sink, text);
  $.sink("address", sink, text);
}

/** @param {string} name @param {string | null} value */
function noteAttribute(element, name, value) {
  const tag = element.$localName;
  if (name[0] === "o" && name[1] === "n") $.sink("code", name, value);
  else if (name === "srcdoc") $.sink("markup", name, value);
  else if (!$.hasToken("href src action formaction", name) || !$.isKnown(tag)) return;
  else if ($.hasToken(SCRIPT_ADDRESSES, `${tag}.${name}`)) noteDestination(name, value);
  else $.sink("address", name, value);
}

/** A call or a write of a member that has no model. @param {string} member @param {any[]} values */
function noteUnmodelled(receiver, member, values) {
  if (values.length === 0) return;
  if (member === "open" && receiver === $.global()) noteDestination("window.open", values[0]);
  else if (member === "sendBeacon") $.sink("address", member, values[0]);
  else if (member === "cookie") $.sink("storage", "document.cookie", values[0]);
  else if (member === "setHTMLUnsafe" || member === "srcdoc") $.sink("markup", member, values[0]);
  else if (member === "createContextualFragment") $.sink("markup", member, values[0]);
  else if (receiver.$nodeType === ELEMENT_NODE && (member === "src" || member === "href" || member === "formAction")) {
    noteAttribute(receiver, $.asciiCase(member), values[0]);
  }
}
