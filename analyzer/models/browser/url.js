// `URL` and `URLSearchParams`. A URL is its `$href`. Parameters are their `$text`, or the query of their `$url`.

/**
 * Defines `origin`, `pathname` and the other parts of a URL, apart from `href`.
 * @param {(object: any) => string} read
 * @param {(object: any, url: string) => void} write
 */
function defineUrlParts(
  holder,
  read,
  write,
  parts = "protocol username password host hostname port pathname search hash",
) {
  defineAccessor(holder, "origin", function () {
    return $.urlPart(read(this), "origin");
  });
  forEachOf(wordsOf(parts), (part) => {
    defineAccessor(
      holder,
      part,
      function () {
        return $.urlPart(read(this), part);
      },
      function (value) {
        write(this, $.withUrlPart(read(this), part, `${value}`));
      },
    );
  });
}

/** The absolute form of the arguments of `new URL`, or null. */
function resolveArguments(text, base) {
  return $.resolveUrl(`${text}`, !$.isOpaque(base) && base === undefined ? undefined : `${base}`);
}

/** @param {string | null} url @returns {string} */
function requireUrl(url) {
  if ($.isOpaque(url)) return $.opaque("an unknown URL", $.anyString(1));
  if (url === null) throw typeError("Failed to construct 'URL': Invalid URL");
  return url;
}

/** Recorded parameters do not know their URL. This links the two, and takes over what was changed meanwhile. */
function hrefOf(url) {
  const parameters = url.$searchParams;
  if (parameters !== undefined && parameters.$url === undefined) {
    parameters.$url = url;
    if (parameters.$pairs !== undefined) setQueryPairs(parameters, parameters.$pairs);
  }
  return url.$href;
}

defineInterface(
  "URL",
  undefined,
  {
    get href() {
      return hrefOf(this);
    },
    set href(value) {
      hrefOf(this);
      this.$href = requireUrl(resolveArguments(value, undefined));
    },
    get searchParams() {
      this.$searchParams ??= newInstance("URLSearchParams");
      hrefOf(this);
      return this.$searchParams;
    },
    toString() {
      return hrefOf(this);
    },
    toJSON() {
      return hrefOf(this);
    },
  },
  function (text, base = undefined) {
    this.$href = requireUrl(resolveArguments(text, base));
  },
);
defineUrlParts(
  interfaces.URL,
  hrefOf,
  (url, text) => (url.$href = text),
);
defineMembers(
  interfaces.URL.constructor,
  {
    canParse(text, base = undefined) {
      return resolveArguments(text, base) !== null;
    },
    parse(text, base = undefined) {
      const href = resolveArguments(text, base);
      if (isMissing(href)) return null;
      const url = newInstance("URL");
      url.$href = requireUrl(href);
      return url;
    },
  },
  PLAIN,
);

/** The text that parameters are read from, or undefined if they are a list of `$pairs`. */
function querySource(parameters) {
  if (parameters.$url !== undefined) return $.urlPart(parameters.$url.$href, "search");
  return parameters.$pairs === undefined ? parameters.$text : undefined;
}

/** @returns {[string, string][]} */
function queryPairs(parameters) {
  const query = querySource(parameters);
  if (query === undefined) return parameters.$pairs;
  if (!$.isChosen(query)) return $.parseQuery(query);
  return listOfParts($.queryCount(query), (pair) => [$.queryPart(query, pair, 0), $.queryPart(query, pair, 1)]);
}

/** The values under a name. Of a query that comes from inputs, only the first is told. @param {string} name */
function parameterValues(parameters, name) {
  const query = querySource(parameters);
  if (!$.isChosen(query)) return valuesNamed(queryPairs(parameters), name);
  const value = parameterIn(query, $.split(name));
  return value === null ? [] : [value];
}

/** @param {[string, string][]} pairs */
function queryText(pairs) {
  return joinTexts(
    mapList(pairs, (pair) => `${$.encodeQueryPart(pair[0])}=${$.encodeQueryPart(pair[1])}`),
    "&",
  );
}

function setQueryPairs(parameters, pairs) {
  const url = parameters.$url;
  if (url === undefined) parameters.$pairs = pairs;
  else url.$href = $.withUrlPart(url.$href, "search", queryText(pairs));
}

defineInterface(
  "URLSearchParams",
  undefined,
  {
    get size() {
      return queryPairs(this).length;
    },
    sort() {
      const sorted = mapList(queryPairs(this), (pair) => pair);
      if (!$.isOpaque(sorted)) $.call(arraySort, sorted, (a, b) => (a[0] < b[0] ? -1 : +(a[0] > b[0])));
      setQueryPairs(this, sorted);
    },
    toString() {
      return queryText(queryPairs(this));
    },
  },
  function (source = "") {
    if ($.isUntracked(source) || $.isObject(source)) this.$pairs = toPairs(source);
    else this.$text = $.split(`${source}`);
  },
);
definePairList("URLSearchParams", { read: queryPairs, write: setQueryPairs, lookUp: parameterValues });
extendInterfaces("URLSearchParams", {
  // It does not fork on whether the name is there.
  get(key) {
    const name = $.split(`${key}`);
    const query = querySource(this);
    return $.isChosen(query) ? parameterIn(query, name) : itemAt(valuesNamed(queryPairs(this), name), 0);
  },
});

const arraySort = arrayPrototype.sort;
