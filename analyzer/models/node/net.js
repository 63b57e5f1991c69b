// Sockets and servers. The other end is always the outside, also if the program connects to itself.

const SOCKET_SURPRISES = "error timeout";

function initializeSocket(socket, options) {
  initializeDuplex(socket, undefined);
  describeEmitter(socket, "a socket", `${DUPLEX_EVENTS} connect ready secureConnect`, SOCKET_SURPRISES);
  socket.$precautions = "drain lookup secure session keylog connectionAttempt connectionAttemptFailed";
  socket.$endsWithItsInput = !optionOf(options, "allowHalfOpen", false);
  socket.$isReady = socket.$sendsClose = false;
  socket.$isEager = true;
  return socket;
}

/** A refusal is probable unless the program may be connecting to its own server. */
function isRefused(client) {
  return hasListeners(client, "error") && fails(!$.page().$hasListened);
}

/** @param {any[]} values */
function connectSocket(socket, values, event = "connect") {
  const onConnect = callbackAmong(values);
  if (onConnect !== undefined) addListener(socket, event, onConnect, true);
  $.use(isOptions(values[0]) ? optionOf(values[0], "port") : values[0]);
  socket.connecting = true;
  socket.$reader = later(socket, "connect", () => {
    socket.connecting = false;
    if (isRefused(socket)) return destroyStream(socket, systemError("ECONNREFUSED"));
    fireLast(socket, "connect");
    fireLast(socket, "ready");
    if (event !== "connect") fireLast(socket, event);
    becomeReady(socket);
  });
  return socket;
}

/** @this {any} */
function returnThis() {
  return this;
}

/** @this {any} */
function listenForTimeout(_time, callback = undefined) {
  return isCallback(callback) ? addListener(this, "timeout", callback, true) : this;
}

const socketClass = defineNodeClass(
  function Socket(options = undefined) {
    return initializeSocket(instanceFor(this, socketClass), options);
  },
  duplexClass,
  {
    connecting: false,
    connect(...values) {
      // A socket that has closed can connect again.
      if (this.$isDestroyed) $.expose(this);
      return connectSocket(this, values);
    },
    _read() {
      if (!this.$isOfHttp) awaitChunk(this);
    },
    _final(callback) {
      later(this, "finish", () => callback());
    },
    _destroy(error, callback) {
      cancel(this.$reader);
      later(this, "close", () => fireLast(this, "close", [isError(error)]));
      callback(error);
      if (this.$server === undefined) return;
      this.$server.$clients--;
      closeIfDrained(this.$server);
    },
    destroySoon() {
      this.end();
    },
    setTimeout: listenForTimeout,
    setNoDelay: returnThis,
    setKeepAlive: returnThis,
    ref: returnThis,
    unref: returnThis,
  },
  "Socket",
);

function acceptedSocket(server) {
  const socket = initializeSocket($.create(socketClass.prototype), server.$options);
  describeEmitter(socket, "an accepted socket", DUPLEX_EVENTS, SOCKET_SURPRISES);
  socket.$origin = server.$origin;
  socket.$server = server;
  socket.$isReady = true;
  server.$clients++;
  return socket;
}

/** The first client is usual, and a second one a surprise. @param {number} count */
function awaitClient(server, count) {
  const accept = () => {
    startOwnRoot();
    server.$accepting = undefined;
    if (count + 1 < MOST_FROM_OUTSIDE) awaitClient(server, count + 1);
    server.$serve(acceptedSocket(server));
  };
  const accepting = count === 0 ? later(server, "connection", accept) : perhaps(server, "connection", accept);
  accepting.$holds = false;
  server.$accepting = accepting;
}

function closeIfDrained(server) {
  if (server.$isClosing && server.$clients === 0) {
    server.$isClosing = false;
    nextTick(() => fire(server, "close"));
  }
}

/** @param {string} event That of a new client. */
function initializeServer(server, options, onClient, event) {
  describeEmitter(server, "a server", `listening close connection ${event}`, "error");
  $.share(server);
  server.$precautions = "drop tlsClientError newSession resumeSession keylog";
  server.$options = options;
  server.$clients = 0;
  server.$serve = (socket) => {
    fire(server, "connection", [socket]);
    if (event !== "connection") fire(server, event, [socket]);
    pump(socket);
  };
  const listener = isCallback(options) ? options : onClient;
  if (!isMissing(listener)) addListener(server, event, listener);
  return server;
}

const serverClass = defineNodeClass(
  function Server(options = undefined, onClient = undefined) {
    return initializeServer(instanceFor(this, serverClass), options, onClient, "connection");
  },
  eventEmitter,
  {
    listen(...values) {
      const onListening = callbackAmong(values);
      if (onListening !== undefined) addListener(this, "listening", onListening, true);
      const host = isOptions(values[0]) ? optionOf(values[0], "host") : values[1];
      const hasHost = $.isKnown(host) && typeof host === "string";
      const bind = () => {
        this.$alive = keepAlive(this);
        $.page().$hasListened = true;
        awaitClient(this, 0);
        nextTick(() => this.$alive !== undefined && fire(this, "listening"));
      };
      // A host is looked up first, which for an address takes one tick.
      if (!hasHost) bind();
      else if ($.includes("0123456789:", host[0], 0)) nextTick(bind);
      else later(this, "listening", bind);
      return this;
    },
    get listening() {
      return this.$alive !== undefined;
    },
    address() {
      return this.$alive === undefined ? null : anyRecord();
    },
    close(callback = undefined) {
      const error = this.$alive === undefined ? systemError("ERR_SERVER_NOT_RUNNING") : undefined;
      if (isCallback(callback)) hear(this, "close", () => callback(error), true);
      cancel(this.$alive);
      cancel(this.$accepting);
      endSurprises(this);
      this.$alive = this.$accepting = undefined;
      this.$isClosing = true;
      closeIfDrained(this);
      return this;
    },
    ref: returnThis,
    unref: returnThis,
  },
  "net.Server",
);

{
  const connect = (...values) => connectSocket(new socketClass(values[0]), values);
  defineModule("net", {
    Socket: socketClass,
    Stream: socketClass,
    Server: serverClass,
    createServer: (options, onClient) => new serverClass(options, onClient),
    connect,
    createConnection: connect,
  });
  defineModule("tls", {
    createServer: (options, onClient) =>
      initializeServer($.create(serverClass.prototype), options, onClient, "secureConnection"),
    connect: (...values) => connectSocket(new socketClass(values[0]), values, "secureConnect"),
  });
}
