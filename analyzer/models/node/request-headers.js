// The headers of a request to a server. Their values are opaque, and as a surprise the client leaves one out.

/**
 * @typedef {object} RequestHeaders
 * @property {any} $opaque What all other code than the app's sees.
 * @property {any} [$view] What the app sees.
 * @property {string} [$missing]
 * @property {boolean} [$isTrusted] Whether a test that is not understood may have looked at them.
 */

/** @param {RequestHeaders} headers */
function trustHeaders(headers) {
  headers.$isTrusted = true;
  if (headers.$missing !== undefined) $.doubt();
}

/** Node.js itself refuses a request without `host`. @param {RequestHeaders} headers */
function isLeftOut(headers, name) {
  if (headers.$missing !== undefined) return name === headers.$missing;
  if (headers.$isTrusted || name === "host" || !isSurprised("event")) return false;
  headers.$missing = name;
  return true;
}

/** @param {RequestHeaders} headers */
function newHeaderView(headers) {
  const known = $.create(objectPrototype);
  /** @type {<T>(answer: T) => T} */
  const vaguely = (answer) => {
    trustHeaders(headers);
    return answer;
  };
  const view = newProxy(known, {
    get(_known, name) {
      if (!$.isKnown(name) || $.isCalledByLibrary()) return vaguely(anyRecord()[name]);
      if (typeof name !== "string" || name in known) return known[name];
      if (!isLeftOut(headers, name)) return (known[name] = headers.$opaque[name]);
      $.optional();
      return undefined;
    },
    set(_known, name, value) {
      known[name] = value;
      return true;
    },
    has: () => vaguely(opaqueBoolean()),
    getOwnPropertyDescriptor: () => vaguely(anyRecord()),
    ownKeys() {
      $.open(known, OUTSIDE);
      return vaguely(anyRecord());
    },
  });
  view.$headers = headers;
  return view;
}

/** For the prototype of incoming messages. @type {Members} */
const headerMembers = {
  get headers() {
    const headers = this.$headers;
    if (headers === undefined) return anyRecord();
    if ($.isCalledByLibrary()) trustHeaders(headers);
    return headers.$isTrusted ? headers.$opaque : (headers.$view ??= newHeaderView(headers));
  },
  set headers(value) {
    $.define(this, "headers", value, PLAIN);
  },
};
