// What becomes of a request, and `AbortController`.

/** How long a reply takes: longer than a timer with no delay, and shorter than any that stands for a time-out. */
const REPLY_TIME = 20;
/** The host of `FOREIGN_ORIGIN`, and what it answers, as in the crate `model`. */
const FOREIGN_HOST = "sender.invalid";
const MARKER_ELEMENT = "<foreclick-marker>";

/** Sets where a request goes. It gives false if the URL is invalid. @param {string} text */
function addressRequest(request, text) {
  $.sink("address", "a request", text);
  const url = $.resolveUrl(text, baseUrl());
  request.$url = $.urlPart(/** @type {string} */ (url), "href");
  request.$urlPrefix = $.isKnown(url) ? undefined : $.knownPrefix(text);
  request.$givenUrl = text;
  return !$.isKnown(url) || url !== null;
}

/** What the input for a request goes by: its URL, with `*` for a query or for an end that is not known. */
function requestSubject(request) {
  const url = request.$url;
  if ($.isKnown(url)) {
    const covers = ({ kind, subject }) => kind === "request" && subject === `${$.slice(url, 0, subject.length - 1)}*`;
    const chosen = findIn($.witness() ?? [], covers);
    if (chosen !== null) return chosen.subject;
  }
  const prefix = request.$urlPrefix;
  const start = $.isKnown(url) ? url : $.isKnown(prefix) && prefix && $.resolveUrl(prefix, baseUrl());
  if (!$.isKnown(start) || !start) return "*";
  const query = $.indexOf(start, "?", 0);
  if (query >= 0) return `${$.slice(start, 0, query + 1)}*`;
  return $.isKnown(url) ? url : `${start}*`;
}

/** The server that is sending the page also sends the files that the page has loaded with. */
function isPartOfLoad(request) {
  const page = $.page();
  const url = request.$url;
  if (!page.$isLoading || !$.isKnown(url) || $.urlPart(url, "origin") !== $.urlPart(page.$url, "origin")) return false;
  const isFile = $.regexIndex("\\.\\w+$", "", $.urlPart(url, "pathname"), 0) >= 0;
  return isFile && findIn(page.$replies ?? [], (reply) => reply.$url === url) !== null;
}

/** What becomes of a request: "ok", "error", "offline" or "late". @param {boolean} mayBeLate */
function fateOf(request, mayBeLate) {
  const fates = isPartOfLoad(request) ? "ok" : $.anyOf("ok", "error", "offline");
  return $.input("request", requestSubject(request), "ok", mayBeLate ? $.anyOf(fates, "late") : fates);
}

/**
 * Hands `deliver` the reply when it comes, unless the request has been called off by then.
 * @param {() => boolean} isWanted @param {(reply: any) => void} deliver
 */
function awaitReply(request, isWanted, deliver) {
  const page = $.page();
  /** @param {string} fate */
  const arrive = (fate) => isWanted() && deliver(replyTo(request, fate));
  queueTask(() => {
    if (!isWanted()) return;
    const fate = fateOf(request, page.$repliesMayBeLate === true);
    if (fate !== "late") arrive(fate);
    else page.$heldReplies = joinLists(page.$heldReplies ?? [], [{ $subject: requestSubject(request), $arrive: arrive }]);
  }, REPLY_TIME);
}

/** Lets a late reply arrive. */
function releaseReply(held) {
  const page = $.page();
  page.$heldReplies = filterList(page.$heldReplies, (other) => other !== held);
  runToCompletion(held.$arrive, undefined, ["ok"]);
}

/** Whether the text that the app gave for an address leads to a site that someone else controls. @param {string} text */
function isForeignAddress(text) {
  if ($.isKnown(text)) {
    const url = $.resolveUrl(text, baseUrl());
    return $.isKnown(url) && url !== null && $.urlPart(url, "hostname") === FOREIGN_HOST;
  }
  const prefix = $.knownPrefix(text);
  if (!$.isChosen(text) || !$.isKnown(prefix)) return false;
  const start = `${$.startsWith(prefix, "http", 0) ? $.slice(prefix, 0, $.indexOf(prefix, ":", 0) + 1) : ""}//${FOREIGN_HOST}/`;
  return $.startsWith(start, prefix, 0) && $.startsWith(text, start, 0);
}

/** The recorded reply to the same body, or else to the same operation. One address may take many kinds of request. */
function recordedReplyTo(request) {
  const { $method: method, $requestBody: body } = request;
  const address = $.withUrlPart(request.$url, "hash", "");
  const replies = $.isKnown(address) && $.isKnown(method) ? ($.page().$replies ?? []) : [];
  const alike = filterList(replies, (reply) => reply.$url === address && reply.$method === method);
  const sent = $.isOpaque(body) || typeof body !== "string" ? "" : $.isKnown(body) ? body : $.knownPrefix(body);
  const hasOperation = ({ $operation: operation }) => isMissing(operation) || hasWholeWords(sent, operation);
  return findIn(alike, (reply) => reply.$requestBody === sent) ?? findIn(alike, hasOperation);
}

/** @param {string} text @param {string} words */
function hasWholeWords(text, words) {
  for (let at = $.indexOf(text, words, 0); at >= 0; at = $.indexOf(text, words, at + 1)) {
    if ($.regexIndex("^\\w", "", $.slice(text, at + words.length, at + words.length + 1), 0) < 0) return true;
  }
  return false;
}

/** The reply to a request, or null if the network fails. @param {string} fate */
function replyTo(request, fate) {
  if (fate === "offline") return null;
  if (fate === "error")
    return { $status: 500, $contentType: "text/plain", $body: "Internal Server Error", $failed: true };
  // The address is part of the body so that the body has its taint.
  if (request.$givenUrl !== undefined && isForeignAddress(request.$givenUrl))
    return { $status: 200, $contentType: "text/html", $body: `${MARKER_ELEMENT}${request.$givenUrl}`, $failed: false };
  const recorded = recordedReplyTo(request);
  if (recorded !== null) $.entry().$hasReply = true;
  const unseen = (like) => $.unrecordedReply(like);
  return {
    $status: recorded?.$status ?? 200,
    $contentType: recorded === null ? unseen($.anyString()) : recorded.$contentType,
    $body: recorded?.$body ?? unseen($.anyString()),
    $failed: false,
  };
}

/** HTTP/2 has no such text. */
function unknownStatusText() {
  return $.opaque("the text of a status", $.anyString());
}

const parseJsonText = $.global().JSON.parse;

function whenAborted(signal, action) {
  signal.$abortActions = joinLists(signal.$abortActions ?? [], [action]);
}

function newSignal() {
  const signal = newInstance("AbortSignal");
  signal.$aborted = false;
  return signal;
}

function abortSignal(signal, reason) {
  if (signal.$aborted) return;
  signal.$aborted = true;
  signal.$reason = reason === undefined ? domException("AbortError", "signal is aborted without reason", true) : reason;
  forEachOf(signal.$abortActions ?? [], (action) => action());
  fire(signal, "abort");
}

defineInterface("AbortSignal", "EventTarget", {
  get aborted() {
    return this.$aborted;
  },
  get reason() {
    return this.$reason;
  },
  throwIfAborted() {
    if (this.$aborted) throw this.$reason;
  },
});
defineHandlers("AbortSignal", "abort");

defineMembers(
  interfaces.AbortSignal.constructor,
  {
    abort(reason = undefined) {
      const signal = newSignal();
      abortSignal(signal, reason);
      return signal;
    },
    any(sources) {
      const signal = newSignal();
      visitRemaining(iterate(sources), (source) => {
        if (source.$aborted) abortSignal(signal, source.$reason);
        else whenAborted(source, () => abortSignal(signal, source.$reason));
      });
      return signal;
    },
    timeout(delay) {
      const signal = newSignal();
      const reason = domException("TimeoutError", "signal timed out", true);
      schedule("timeout", () => abortSignal(signal, reason), +delay, []);
      return signal;
    },
  },
  PLAIN,
);

defineInterface(
  "AbortController",
  undefined,
  {
    get signal() {
      return this.$signal;
    },
    abort(reason = undefined) {
      abortSignal(this.$signal, reason);
    },
  },
  function () {
    this.$signal = newSignal();
  },
);
