// `location` and `history`.

/** The page is about to be replaced, so none of its tasks will run. */
function leavePage() {
  $.page().$isLeaving = true;
}

/** @param {string} text */
function navigate(text) {
  const page = $.page();
  goTo($.resolveUrl(text, baseUrl()) ?? page.$url, text[0] === "#");
}

/** @param {string} newURL @param {boolean} isInPage Whether only the fragment is known to change. */
function goTo(newURL, isInPage) {
  const page = $.page();
  const oldURL = page.$url;
  const stays =
    isInPage ||
    ($.urlPart(newURL, "hash") !== "" && $.withUrlPart(newURL, "hash", "") === $.withUrlPart(oldURL, "hash", ""));
  if (!stays) return leavePage();
  if ($.isKnown(newURL) && newURL === oldURL) return;
  page.$url = newURL;
  queueTask(() => fire($.global(), "hashchange", { oldURL, newURL }, "HashChangeEvent"));
}

defineInterface("Location", undefined, {});

/** @type {Members} */
const locationMembers = {
  get href() {
    return $.page().$url;
  },
  set href(value) {
    navigate(`${value}`);
  },
  get hash() {
    return $.urlPart($.page().$url, "hash");
  },
  set hash(value) {
    goTo($.withUrlPart($.page().$url, "hash", `${value}`), true);
  },
  assign(url) {
    navigate(`${url}`);
  },
  replace(url) {
    navigate(`${url}`);
  },
  reload() {
    leavePage();
  },
  toString() {
    return $.page().$url;
  },
};
defineUrlParts(locationMembers, () => $.page().$url, leavePage, "protocol host hostname port pathname search");
unforgeableMembers("Location", locationMembers);

function changeHistory(history, state, url) {
  const page = $.page();
  const copy = cloneStructured(state);
  const next = isMissing(url) ? page.$url : $.resolveUrl(`${url}`, baseUrl());
  if ($.isKnown(next) && (next === null || $.urlPart(next, "origin") !== $.urlPart(page.$url, "origin"))) {
    throw domException("SecurityError", `A history entry with the URL '${url}' cannot be made in this document`);
  }
  history.$state = copy ?? null;
  page.$url = next ?? page.$url;
}

defineInterface("History", undefined, {
  get length() {
    return $.opaque("the length of the history", $.anyNumber(1, 50, true));
  },
  get state() {
    return this.$state ?? null;
  },
  pushState(state, _title, url = undefined) {
    changeHistory(this, state, url);
  },
  replaceState(state, _title, url = undefined) {
    changeHistory(this, state, url);
  },
});
