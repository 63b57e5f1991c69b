// `XMLHttpRequest`.

const requestStates = { UNSENT: 0, OPENED: 1, HEADERS_RECEIVED: 2, LOADING: 3, DONE: 4 };

/** @param {number} state */
function enterRequestState(request, state) {
  request.$readyState = state;
  fire(request, "readystatechange");
}

/** @param {"load" | "error" | "abort"} outcome */
function finishRequest(request, outcome) {
  request.$sending = undefined;
  enterRequestState(request, requestStates.DONE);
  fire(request, outcome, {}, "ProgressEvent");
  fire(request, "loadend", {}, "ProgressEvent");
}

function receiveReply(request, reply) {
  if (reply === null) {
    if (request.$isAsync) return finishRequest(request, "error");
    request.$readyState = requestStates.DONE;
    throw domException("NetworkError", "Failed to load the resource", true);
  }
  request.$status = reply.$status;
  request.$statusText = unknownStatusText();
  request.$contentType = reply.$contentType;
  request.$responseURL = request.$url;
  if (request.$isAsync) enterRequestState(request, requestStates.HEADERS_RECEIVED);
  request.$responseText = reply.$body;
  if (request.$isAsync) enterRequestState(request, requestStates.LOADING);
  finishRequest(request, "load");
}

function clearResponse(request) {
  request.$status = 0;
  request.$statusText = request.$responseText = request.$responseURL = "";
  request.$sending = request.$parsedResponse = undefined;
}

function parsedResponse(request) {
  try {
    return parseJsonText(request.$responseText ?? $.unrecordedReply($.anyString()));
  } catch {
    return null;
  }
}

/** @param {string} method */
function requireOpened(request, method) {
  if (request.$readyState === requestStates.OPENED && request.$sending === undefined) return;
  throw domException("InvalidStateError", `Failed to execute '${method}': The object's state must be OPENED`);
}

defineInterface("XMLHttpRequestEventTarget", "EventTarget", {});
defineHandlers("XMLHttpRequestEventTarget", "abort error load loadend loadstart progress timeout");

defineInterface(
  "XMLHttpRequest",
  "XMLHttpRequestEventTarget",
  {
    get responseType() {
      return this.$responseType;
    },
    set responseType(value) {
      this.$responseType = `${value}`;
    },
    get responseText() {
      if (this.$responseType === "" || this.$responseType === "text") return this.$responseText;
      throw domException("InvalidStateError", "responseText is only accessible if responseType is '' or 'text'");
    },
    get response() {
      if (this.$responseType === "" || this.$responseType === "text") return this.$responseText;
      if (this.$readyState !== requestStates.DONE || this.$status === 0) return null;
      if (this.$responseType !== "json") return $.opaque("a reply that is not text");
      return (this.$parsedResponse ??= parsedResponse(this));
    },
    open(method, url, ...options) {
      this.$method = $.asciiCase(`${method}`, true);
      if (!addressRequest(this, `${url}`)) throw domException("SyntaxError", "Failed to execute 'open': Invalid URL");
      this.$isAsync = options.length === 0 || !!options[0];
      clearResponse(this);
      if (this.$readyState !== requestStates.OPENED) enterRequestState(this, requestStates.OPENED);
    },
    setRequestHeader(_name, _value) {
      requireOpened(this, "setRequestHeader");
    },
    send(body = undefined) {
      requireOpened(this, "send");
      this.$requestBody = body;
      // A request that was opened before the snapshot has lost its address.
      if (this.$url === undefined) return;
      if (!this.$isAsync) return receiveReply(this, replyTo(this, fateOf(this, false)));
      const sending = (this.$sending = {});
      fire(this, "loadstart", {}, "ProgressEvent");
      const isWanted = () => this.$sending === sending;
      awaitReply(this, isWanted, (reply) => receiveReply(this, reply));
    },
    abort() {
      const wasSending = this.$sending !== undefined;
      clearResponse(this);
      if (wasSending) finishRequest(this, "abort");
      if (this.$readyState === requestStates.DONE) this.$readyState = requestStates.UNSENT;
    },
    getResponseHeader(name) {
      if (this.$status === 0) return null;
      if (headerName(name) === "content-type" && this.$contentType !== undefined) return this.$contentType;
      return $.opaque("a header", $.anyOf(null, $.anyString()));
    },
    getAllResponseHeaders() {
      if (this.$contentType === undefined) return $.opaque("headers that were not recorded", $.anyString());
      return this.$status === 0 || isMissing(this.$contentType) ? "" : `content-type: ${this.$contentType}\r\n`;
    },
    overrideMimeType(_type) {},
  },
  function () {
    this.$readyState = requestStates.UNSENT;
    this.$responseType = "";
    clearResponse(this);
  },
);
defineSlotGetters(interfaces.XMLHttpRequest, "readyState status statusText responseURL");
defineHandlers("XMLHttpRequest", "readystatechange");
defineConstants("XMLHttpRequest", requestStates);
