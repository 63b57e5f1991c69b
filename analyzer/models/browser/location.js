// `location` and `history`.

/** The page is about to be replaced, so none of its tasks will run. */
function leavePage() {
  $.page().$isLeaving = true;
}

/** The page's address and state, as a link of a list that goes on with `next`. */
function currentHistoryEntry(next) {
  return { $url: currentUrl(), $state: windowObject("history", "History").$state ?? null, $next: next };
}

/** The address is about to change, and Back will lead to the one that it has now. Only the search can go back. */
function addHistoryEntry() {
  if ($.entry().$gesture === undefined) return;
  const page = $.page();
  page.$earlierEntry = currentHistoryEntry(page.$earlierEntry);
  page.$laterEntry = undefined;
}

/** @param {string} text */
function navigate(text, replaces = false) {
  noteDestination("location", text);
  goTo($.resolveUrl(text, baseUrl(text)) ?? $.page().$url, text[0] === "#", replaces);
}

/** @param {string} newURL @param {boolean} isInPage Whether only the fragment is known to change. */
function goTo(newURL, isInPage, replaces = false) {
  const fragment = $.urlPart(newURL, "hash");
  if (!isInPage && fragment === "") return leavePage();
  const oldURL = currentUrl();
  if (!isInPage && $.withUrlPart(newURL, "hash", "") !== $.withUrlPart(oldURL, "hash", "")) return leavePage();
  const isSame = fragment === $.urlPart(oldURL, "hash");
  if (!$.isOpaque(isSame) && isSame) return;
  if (!replaces) addHistoryEntry();
  changeUrl(newURL);
  queueTask(() => fire($.global(), "hashchange", { oldURL, newURL }, "HashChangeEvent"));
}

defineInterface("Location", undefined, {});

/** @type {Members} */
const locationMembers = {
  get href() {
    return shownUrl();
  },
  set href(value) {
    navigate(`${value}`);
  },
  get search() {
    return $.urlPart(shownUrl(), "search");
  },
  set search(value) {
    $.sink("address", "location.search", value);
    leavePage();
  },
  get hash() {
    return $.urlPart(shownUrl(), "hash");
  },
  set hash(value) {
    $.sink("address", "location.hash", value);
    goTo($.withUrlPart(currentUrl(), "hash", `${value}`), true);
  },
  assign(url) {
    navigate(`${url}`);
  },
  replace(url) {
    navigate(`${url}`, true);
  },
  reload() {
    leavePage();
  },
  toString() {
    return shownUrl();
  },
};
defineUrlParts(locationMembers, () => $.page().$url, leavePage, "protocol host hostname port pathname");
unforgeableMembers("Location", locationMembers);

/** @param {boolean} replaces */
function changeHistory(history, state, url, replaces) {
  const page = $.page();
  const copy = cloneStructured(state);
  const text = isMissing(url) ? undefined : `${url}`;
  $.sink("address", "history", text);
  const next = text === undefined ? page.$url : $.resolveUrl(text, baseUrl(text));
  if (isDecidable(next) && (next === null || $.urlPart(next, "origin") !== $.urlPart(page.$url, "origin"))) {
    throw domException("SecurityError", `A history entry with the URL '${url}' cannot be made in this document`);
  }
  if (!replaces) addHistoryEntry();
  history.$state = copy ?? null;
  if (text !== undefined) changeUrl(next ?? page.$url);
}

defineInterface("History", undefined, {
  get length() {
    return $.opaque("the length of the history", $.anyNumber(1, 50, true));
  },
  get state() {
    return this.$state ?? null;
  },
  pushState(state, _title, url = undefined) {
    changeHistory(this, state, url, false);
  },
  replaceState(state, _title, url = undefined) {
    changeHistory(this, state, url, true);
  },
});

/** @type {Hooks["importMeta"]} */
function importMeta() {
  return $.opaque("import.meta");
}
