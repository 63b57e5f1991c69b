// `fetch`, `Request`, `Response` and `Headers`.

function headerName(name) {
  return $.asciiCase(`${name}`);
}

function headerPairs(headers) {
  return headers.$pairs ?? $.opaque("headers that were not recorded");
}

function initializeHeaders(headers, source) {
  headers.$pairs = isMissing(source) ? [] : mapList(toPairs(source), (pair) => [headerName(pair[0]), pair[1]]);
  return headers;
}

defineInterface("Headers", undefined, {}, function (source = undefined) {
  initializeHeaders(this, source);
});
definePairList("Headers", {
  read: headerPairs,
  write: (headers, pairs) => (headers.$pairs = pairs),
  toName: headerName,
});
extendInterfaces("Headers", {
  get(key) {
    const name = headerName(key);
    if (name === "content-type" && this.$contentType !== undefined) return this.$contentType;
    const values = valuesNamed(headerPairs(this), name);
    if ($.isOpaque(values.length)) return $.opaque("a header", $.anyOf(null, $.anyString()));
    return values.length === 0 ? null : joinTexts(values, ", ");
  },
});

function initializeRequest(request, source, options) {
  const isRequest = !$.isOpaque(source) && source?.$method !== undefined;
  const text = isRequest ? source.$url : `${source}`;
  if (!addressRequest(request, text)) throw typeError(`Failed to parse URL from ${text}`);
  if (isRequest) request.$urlPrefix = source.$urlPrefix;
  request.$method = $.asciiCase(`${options?.method ?? (isRequest ? source.$method : "GET")}`, true);
  request.$requestBody = options?.body ?? (isRequest ? source.$requestBody : undefined);
  request.$signal = options?.signal ?? (isRequest ? source.$signal : undefined) ?? newSignal();
  const headers = options?.headers ?? (isRequest ? source.$headers : undefined);
  request.$headers = initializeHeaders(newInstance("Headers"), headers);
  const forbidsBody = $.isKnown(request.$method) && $.hasToken("GET HEAD", request.$method);
  if (forbidsBody && !$.isOpaque(options?.body) && !isMissing(options?.body)) {
    throw typeError("Request with GET/HEAD method cannot have body");
  }
  return request;
}

defineInterface("Request", undefined, {}, function (source, options = undefined) {
  initializeRequest(this, source, options);
});
defineSlotGetters(interfaces.Request, "url method signal headers");

/** A promise for the body, which `convert` makes into the result. @param {(text: string) => any} convert */
function consumeBody(response, convert) {
  if (response.$bodyUsed) return rejectedPromise(typeError("Body has already been consumed"));
  response.$bodyUsed = true;
  try {
    return resolvedPromise(convert(response.$body ?? $.opaque("a body that was not recorded", $.anyString())));
  } catch (error) {
    if (!response.$failed) return rejectedPromise(error);
    const failure = $.create($.getPrototype(error));
    failure.$class = "Error";
    $.define(failure, "message", error.message, HIDDEN);
    $.blame(failure, true);
    return rejectedPromise(failure);
  }
}

function initializeResponse(response, status, body, headers) {
  response.$status = status;
  response.$body = body;
  response.$headers = headers;
  response.$bodyUsed = false;
  return response;
}

defineInterface(
  "Response",
  undefined,
  {
    get ok() {
      return this.$status >= 200 && this.$status < 300;
    },
    get headers() {
      return (this.$headers ??= newInstance("Headers"));
    },
    get body() {
      return $.opaque("the stream of a body");
    },
    get statusText() {
      return this.$statusText ?? unknownStatusText();
    },
    clone() {
      if (this.$bodyUsed) throw typeError("Response body is already used");
      const copy = initializeResponse(newInstance("Response"), this.$status, this.$body, this.$headers);
      copy.$url = this.$url;
      copy.$failed = this.$failed;
      return copy;
    },
    json() {
      return consumeBody(this, (text) => parseJsonText(text));
    },
    text() {
      return consumeBody(this, (text) => text);
    },
  },
  function (body = null, options = undefined) {
    const text = isMissing(body) ? "" : typeof body === "string" ? body : $.opaque("a body", $.anyString());
    initializeResponse(this, options?.status ?? 200, text, initializeHeaders(newInstance("Headers"), options?.headers));
    this.$url = "";
    this.$statusText = `${options?.statusText ?? ""}`;
  },
);
defineSlotGetters(interfaces.Response, "status url bodyUsed");

function newResponse(reply, url) {
  const headers = newInstance("Headers");
  headers.$contentType = reply.$contentType;
  const response = initializeResponse(newInstance("Response"), reply.$status, reply.$body, headers);
  response.$url = url;
  response.$failed = reply.$failed;
  return response;
}

/** An error that is the fault of the network, blamed on the app's current line. */
function networkError() {
  const error = $.create(intrinsics["%TypeError.prototype%"]);
  error.$class = "Error";
  $.define(error, "message", "Failed to fetch", HIDDEN);
  defineStack(error);
  $.blame(error, true);
  return error;
}

extendInterfaces("Window", {
  fetch(source, options = undefined) {
    let request;
    try {
      request = initializeRequest(newInstance("Request"), source, options);
    } catch (error) {
      return rejectedPromise(error);
    }
    const signal = $.isOpaque(request.$signal) ? newSignal() : request.$signal;
    if (signal.$aborted) return rejectedPromise(signal.$reason);
    const promise = newPromise();
    const failure = networkError();
    whenAborted(signal, () => promise.$state === "pending" && rejectPromise(promise, signal.$reason));
    const deliver = (reply) =>
      reply === null ? rejectPromise(promise, failure) : resolvePromise(promise, newResponse(reply, request.$url));
    awaitReply(request, () => !signal.$aborted, deliver);
    return promise;
  },
});
