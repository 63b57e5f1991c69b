// The page's URL, whose query and fragment are inputs while it loads.
//
// The page's `$url` is the one that was recorded, or that the app went to. What a load has read in its place is
// `$chosenUrl`, which holds for as long as `$url` is `$chosenFor`. `$hasUrlChanged` is set once the app has
// changed it.

/** @param {string} url @param {"search" | "hash"} part @param {InputKind} kind */
function withChosenPart(url, part, kind, subject) {
  const usual = $.urlPart(url, part);
  if (!$.isKnown(usual)) return url;
  const chosen = $.input(kind, subject, usual, $.anyOf(usual, $.anyUrlPart(part)));
  return $.isKnown(chosen) && chosen === usual ? url : $.withUrlPart(url, part, chosen);
}

/** Puts the parameters of the witness into the query, so that all views of the URL agree. @param {string} url */
function withChosenParameters(url) {
  let chosen = url;
  forEachOf($.witness() ?? [], ({ kind, subject: name, value }) => {
    const query = kind === "parameter" ? $.urlPart(chosen, "search") : undefined;
    if (!$.isKnown(query) || query === undefined || $.queryParameter(query, name) === value) return;
    const pairs = filterList($.parseQuery(query), (pair) => pair[0] !== name);
    if (value !== null) append(pairs, [name, value]);
    chosen = $.withUrlPart(chosen, "search", queryText(pairs));
  });
  return chosen;
}

/** @param {string} url @returns {string} */
function chooseUrl(url) {
  const withQuery = withChosenParameters(withChosenPart(url, "search", "query", undefined));
  return withChosenPart(withQuery, "hash", "fragment", "load");
}

/**
 * The URL for the app's own code, which may be the first to look at it long after the load. The page was then opened
 * with whatever is chosen now.
 * @returns {string}
 */
function shownUrl() {
  const page = $.page();
  const url = page.$url;
  const isOpen = $.entry().$mayReopen === true && !page.$hasUrlChanged && $.isKnown(url) && page.$chosenFor !== url;
  if (!isOpen || $.isCalledByLibrary()) return currentUrl();
  const chosen = chooseUrl(url);
  if ($.isKnown(chosen) && chosen === url) return url;
  page.$chosenFor = url;
  return (page.$chosenUrl = chosen);
}

/** The URL as the app sees it. @returns {string} */
function currentUrl() {
  const page = $.page();
  let url = page.$url;
  if ($.isKnown(url)) {
    if (page.$isLoading && !page.$hasUrlChanged) {
      page.$chosenFor = url;
      return (page.$chosenUrl = chooseUrl(url));
    }
    if (page.$chosenFor === url) url = page.$chosenUrl;
  }
  return url;
}

/** @param {string} url */
function changeUrl(url) {
  const page = $.page();
  page.$url = url;
  page.$chosenFor = undefined;
  page.$hasUrlChanged = true;
}

/**
 * What a relative URL in the page is resolved against.
 * @param {string} [text] The relative URL. Most keep nothing of the page's query, and so read no input.
 * @returns {string}
 */
function baseUrl(text = undefined) {
  const page = $.page();
  const start = text === undefined ? undefined : $.knownPrefix(text);
  const keepsQuery = start !== undefined && (start === "" ? $.isKnown(text) : start[0] === "#");
  const url = keepsQuery ? currentUrl() : page.$url;
  const head = documentPart(page.$document, "head");
  const bases = $.isKnown(head) && head !== null ? $.select(head, "base[href]", true) : undefined;
  if (!$.isArray(bases) || bases.length === 0) return url;
  return $.resolveUrl(attributeText(bases[0], "href"), url) ?? url;
}

/** The first value under a name in a query, or null. In the page's own query it is an input. @param {string} name */
function parameterIn(query, name) {
  const usual = $.isKnown(name) ? $.usualQuery(query) : undefined;
  if (usual === undefined) return $.queryParameter(query, name);
  return $.input("parameter", name, $.queryParameter(usual, name), $.anyOf(null, $.anyString()));
}
