// `matchMedia`. A query on the window's width is answered. Any other is opaque, but has one answer in a run.

/** @param {string} query @returns {boolean | undefined} */
function answerMediaQuery(query) {
  const width = $.global().$innerWidth;
  const parts = $.splitParts(query, ":");
  if (!$.isKnown(width) || width === undefined || parts.length !== 2 || !$.endsWith(query, "px)", Infinity)) return undefined;
  const limit = +$.slice(parts[1], 0, -"px)".length);
  if ($.isNaN(limit)) return undefined;
  if (parts[0] === "(min-width") return width >= limit;
  return parts[0] === "(max-width" ? width <= limit : undefined;
}

defineInterface("MediaQueryList", "EventTarget", {
  addListener(callback) {
    $.call(interfaces.EventTarget.addEventListener, this, "change", callback);
  },
  removeListener(callback) {
    $.call(interfaces.EventTarget.removeEventListener, this, "change", callback);
  },
});
defineSlotGetters(interfaces.MediaQueryList, "matches media");
defineHandlers("MediaQueryList", "change");

extendInterfaces("Window", {
  matchMedia(given) {
    const query = `${given}`;
    const list = newInstance("MediaQueryList");
    const unknown = () => $.opaque("the answer to a media query", $.anyOf(true, false));
    const answers = ($.page().$mediaAnswers ??= $.create(null));
    list.$media = query;
    list.$matches = $.isKnown(query) ? (answerMediaQuery(query) ?? (answers[query] ??= unknown())) : unknown();
    return list;
  },
});
