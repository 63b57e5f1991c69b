// HTTP servers and clients. Each connection has one request, whose body is opaque.

const incomingClass = defineNodeClass(
  function IncomingMessage(socket = undefined) {
    initializeReadable(this, undefined);
    describeEmitter(this, "an incoming message", `${READABLE_EVENTS} close`, "error aborted timeout");
    this.socket = this.connection = socket;
  },
  readableClass,
  {
    _read() {
      awaitChunk(this);
    },
    _destroy(error, callback) {
      cancel(this.$reader);
      nextTick(() => callback(hasListeners(this, "error") ? error : null));
    },
    setTimeout: listenForTimeout,
  },
  "IncomingMessage",
);

defineMembers(incomingClass.prototype, headerMembers);

/** @param {string} texts The properties that are strings. */
function newIncoming(socket, origin, noun, texts) {
  const message = new incomingClass(socket);
  message.$noun = noun;
  message.$origin = origin;
  forEachOf(wordsOf(texts), (name) => (message[name] = $.opaque(OUTSIDE, $.anyString(1))));
  return message;
}

/** @param {string} verb */
function requireOpenHeaders(message, verb) {
  if (message.$hasSentHeaders) {
    throw nodeError("ERR_HTTP_HEADERS_SENT", `Cannot ${verb} headers after they are sent to the client`);
  }
}

/** @type {Members} */
const outgoingMethods = {
  _write(_chunk, _encoding, callback) {
    this.$hasSentHeaders = true;
    callback();
  },
  setHeader(_name, value) {
    $.use(value);
    requireOpenHeaders(this, "set");
    return this;
  },
  flushHeaders() {
    this.$hasSentHeaders = true;
  },
  get headersSent() {
    return this.$hasSentHeaders ?? false;
  },
  get finished() {
    return this.$isEnding ?? false;
  },
  set finished(_value) {},
  setTimeout: listenForTimeout,
};

const outgoingClass = defineNodeClass(function OutgoingMessage() {}, writableClass, outgoingMethods);

const responseClass = defineNodeClass(
  function ServerResponse(request) {
    initializeWritable(this, undefined);
    describeEmitter(this, "a response", `${WRITABLE_EVENTS} close`, "timeout");
    // The client may go away at any time.
    this.$precautions = "drain close prefinish";
    this.$ignoresLateWrites = true;
    this.req = request;
    this.socket = this.connection = request.socket;
  },
  outgoingClass,
  {
    statusCode: 200,
    writeHead() {
      requireOpenHeaders(this, "write");
      this.$hasSentHeaders = true;
      return this;
    },
    _final(callback) {
      this.$hasSentHeaders = true;
      // A short response is out at once. Its own listener of `finish` cannot tell.
      const isWatched = listenersOf(this, "finish").length > 1 || hasListeners(this, "close");
      if (isWatched && either()) later(this, "finish", () => callback());
      else callback();
    },
  },
  "ServerResponse",
);

function answer(server, socket) {
  const request = newIncoming(socket, server.$origin, "a request", "url method httpVersion");
  request.$headers = { $opaque: anyRecord() };
  if (hasListeners(server, "upgrade") && either()) {
    socket.$isOfHttp = false;
    socket.$isReading = false;
    fire(server, "upgrade", [request, socket, anyRecord()]);
    return pump(socket);
  }
  const response = new responseClass(request);
  response.$origin = server.$origin;
  // What nobody has read of a request is dropped once it is answered.
  hear(response, "finish", () => {
    if (!request.$isWanted) resumeStream(request);
    socket.$reader = later(socket, "close", () => destroyStream(socket));
  });
  fire(server, "request", [request, response]);
}

const httpServerClass = defineNodeClass(
  function Server(options = undefined, onRequest = undefined) {
    const server = initializeServer(instanceFor(this, httpServerClass), options, onRequest, "request");
    server.$sends += " upgrade";
    server.$maySend = "error clientError connect checkContinue checkExpectation timeout";
    server.$precautions += " secureConnection dropRequest";
    server.$serve = (socket) => {
      socket.$isOfHttp = true;
      socket.$precautions += ` ${DUPLEX_EVENTS}`;
      if (fire(server, "connection", [socket])) socket.$reader = later(server, "request", () => answer(server, socket));
      else answer(server, socket);
    };
    return server;
  },
  serverClass,
  { setTimeout: listenForTimeout },
  "http.Server",
);

function receiveResponse(request) {
  const socket = request.socket;
  const response = newIncoming(socket, request.$origin, "a response", "statusMessage httpVersion");
  response.headers = anyRecord();
  response.statusCode = $.opaque(OUTSIDE, $.anyNumber(100, 599, true));
  if (hasListeners(request, "upgrade") && either()) {
    socket.$isOfHttp = false;
    socket.$isReady = true;
    fireLast(request, "upgrade", [response, socket, anyRecord()]);
    fireLast(request, "close");
    return pump(socket);
  }
  // With a connection that is kept alive it closes at once, and else with that connection.
  hear(response, "end", () => {
    if (either()) nextTick(() => request.destroy());
    else later(request, "close", () => request.destroy());
  });
  request.res = response;
  if (!fireLast(request, "response", [response])) resumeStream(response);
}

/** The request is on its way. */
function sendRequest(request) {
  request.$hasSentHeaders = true;
  if (request.$isSent) return;
  request.$isSent = true;
  if (request.$isReady) request.$reader = later(request, "response", () => receiveResponse(request));
}

const requestClass = defineNodeClass(
  function ClientRequest(...values) {
    initializeWritable(this, undefined);
    const sends = `${WRITABLE_EVENTS} close socket response upgrade`;
    describeEmitter(this, "an outgoing request", sends, "error timeout continue information connect abort");
    this.$isReady = this.$destroysItself = false;
    const onResponse = callbackAmong(values);
    if (onResponse !== undefined) addListener(this, "response", onResponse, true);
    $.use(isOptions(values[0]) ? optionOf(values[0], "port") : values[0]);
    const socket = (this.socket = new socketClass());
    socket.$isOfHttp = true;
    socket.$precautions += ` ${socket.$sends}`;
    nextTick(() => fireLast(this, "socket", [socket]));
    this.$reader = later(this, "connect", () => {
      if (isRefused(this)) return destroyStream(this, systemError("ECONNREFUSED"));
      const wasSent = this.$isSent;
      this.$isSent = false;
      becomeReady(this);
      if (wasSent) sendRequest(this);
    });
  },
  outgoingClass,
  {
    _write(_chunk, _encoding, callback) {
      sendRequest(this);
      callback();
    },
    _final(callback) {
      sendRequest(this);
      callback();
    },
    _destroy(error, callback) {
      cancel(this.$reader);
      callback(error);
    },
    flushHeaders() {
      sendRequest(this);
    },
    abort() {
      this.destroy();
    },
  },
  "ClientRequest",
);

forEachOf(["http", "https"], (name) => {
  const methods = `ACL BIND CHECKOUT CONNECT COPY DELETE GET HEAD LINK LOCK M-SEARCH MERGE MKACTIVITY MKCALENDAR MKCOL
    MOVE NOTIFY OPTIONS PATCH POST PROPFIND PROPPATCH PURGE PUT QUERY REBIND REPORT SEARCH SOURCE SUBSCRIBE TRACE UNBIND
    UNLINK UNLOCK UNSUBSCRIBE`;
  const ofHttp = {
    METHODS: wordsOf(methods),
    IncomingMessage: incomingClass,
    OutgoingMessage: outgoingClass,
    ServerResponse: responseClass,
    ClientRequest: requestClass,
  };
  defineModule(name, {
    ...(name === "http" ? ofHttp : {}),
    Server: httpServerClass,
    createServer: (options, onRequest) => new httpServerClass(options, onRequest),
    request: (...values) => $.construct(requestClass, values, requestClass),
    get(...values) {
      const request = $.construct(requestClass, values, requestClass);
      return endStream(request, undefined, undefined, undefined, false);
    },
  });
});
