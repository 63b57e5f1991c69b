// `EventEmitter`.
//
// An emitter keeps a list for each type in `$events`. A list is never changed, so a join of two is a choice between
// them. One of Node's own has a `$noun`, the types that its model sends in `$sends`, those that may come at any time in
// `$maySend`, others that need not come in `$precautions`, and in `$past` those that will not come again.

/** The types of Node's own emitters. Any other is a script's. */
const NODE_EVENTS = `data end close finish drain readable pause resume pipe unpipe open ready connect connection
  listening request response socket timeout lookup upgrade line exit beforeExit aborted`;

/** Of those that may come at any time, these need no fault. */
const USUAL_SURPRISES = "SIGINT SIGTERM SIGHUP SIGUSR1 SIGUSR2 SIGQUIT";

const errorMonitor = $.symbol("events.errorMonitor");

/** Makes an emitter one of Node's. @param {string} noun @param {string} sends @param {string} maySend */
function describeEmitter(emitter, noun, sends, maySend) {
  emitter.$noun = noun;
  emitter.$sends = sends;
  emitter.$maySend = maySend;
  emitter.$origin = $.origin();
}

/** @param {string} type */
function markPast(emitter, type) {
  (emitter.$past ??= $.create(null))[type] = true;
}

function outlookOf(emitter, type) {
  if (!$.isKnown(type) || type === errorMonitor || (type === "error" && emitter.$capturesRejections)) return "open";
  if (emitter.$sends === undefined || typeof type !== "string") return "own";
  if (emitter.$past?.[type] === true || (emitter.$past?.close === true && $.hasToken(NODE_EVENTS, type))) return "past";
  if ($.hasToken(emitter.$maySend, type) || $.hasToken(emitter.$precautions, type)) return "open";
  if ($.hasToken(emitter.$sends, type)) return "modelled";
  return $.hasToken(NODE_EVENTS, type) ? "never" : "own";
}

/** @returns {any[]} */
function listenersOf(emitter, type) {
  return $.isKnown(type) ? ($.split(emitter.$events?.[type]) ?? []) : [];
}

function hasListeners(emitter, type) {
  return $.isKnown(type) && emitter.$events?.[type] !== undefined;
}

/** @param {any[]} list */
function setListeners(emitter, type, list) {
  const events = (emitter.$events ??= $.create(null));
  if (list.length === 0) $.remove(events, type);
  else events[type] = list;
}

/** Adds a listener of the models. @param {Token} [token] */
function hear(emitter, type, callback, isOnce = false, token = undefined, isFirst = false) {
  const listener = { $callback: callback, $isOnce: isOnce, $token: token };
  const others = listenersOf(emitter, type);
  setListeners(emitter, type, isFirst ? joinLists([listener], others) : joinLists(others, [listener]));
  emitter.$onListen?.(emitter, type);
}

/** Adds a script's listener. */
function addListener(emitter, type, callback, isOnce = false, isFirst = false) {
  if ($.isUntracked(emitter)) return (handOver(undefined, [callback]), emitter);
  if (!$.isOpaque(callback) && typeof callback !== "function") {
    $.use(callback);
    throw nodeError("ERR_INVALID_ARG_TYPE", 'The "listener" argument must be of type function', "TypeError");
  }
  type = $.split(type);
  if (hasListeners(emitter, "newListener")) fire(emitter, "newListener", [type, callback]);
  const outlook = outlookOf(emitter, type);
  const token = $.register(emitter, type, callback, outlook);
  if (!$.isKnown(type)) {
    emitter.$hearsAnything = true;
    handOver(undefined, [callback]);
    return emitter;
  }
  if (outlook === "open" && $.hasToken(emitter.$maySend, type)) awaitSurprise(emitter, type);
  hear(emitter, type, callback, isOnce, token, isFirst);
  return emitter;
}

/** Has the loop send an event that may come at any time, once. @param {string} type */
function awaitSurprise(emitter, type) {
  if (emitter.$surprises?.[type] !== undefined) return;
  (emitter.$surprises ??= $.create(null))[type] = perhaps(emitter, type, () => {
    const isSignal = $.hasToken(USUAL_SURPRISES, type);
    if (isSignal) startOwnRoot();
    else $.doubt();
    if (type !== "error") fire(emitter, type, isSignal ? [type] : [anyRecord(), anyRecord(), anyRecord()]);
    else if (emitter.$isStream) destroyStream(emitter, systemError(anyText()));
    else fire(emitter, type, [systemError(anyText())]);
  });
}

/** Nothing more comes from this emitter. */
function endSurprises(emitter) {
  const surprises = emitter.$surprises;
  if (surprises !== undefined) forEachOf($.ownKeys(surprises), (type) => cancel(surprises[type]));
}

/** With an `entry`, it removes that one of several listeners that have the callback. */
function removeListener(emitter, type, callback, entry = undefined) {
  const list = listenersOf(emitter, type);
  for (let index = list.length - 1; index >= 0; index--) {
    const isIt = entry === undefined ? list[index].$callback === callback : list[index] === entry;
    if ($.isOpaque(isIt) || !isIt) continue;
    const removed = list[index];
    setListeners(
      emitter,
      type,
      filterList(list, (listener) => listener !== removed),
    );
    if (hasListeners(emitter, "removeListener")) fire(emitter, "removeListener", [type, callback]);
    break;
  }
  return emitter;
}

/** The rejection of an async listener becomes an `error` event. */
function captureRejection(emitter, result) {
  if (!$.isKnown(result) || result?.$class !== "Promise") return;
  whenSettled(result, () => undefined, (error) => nextTick(() => emitEvent(emitter, "error", [error])));
}

/** @param {Token} event @param {any[]} values */
function deliverEvent(emitter, type, event, values) {
  const list = listenersOf(emitter, type);
  if (emitter.$hearsAnything) $.deliver(event, undefined);
  for (let index = 0; index < list.length; index++) {
    const listener = list[index];
    if (listener.$isOnce) removeListener(emitter, type, listener.$callback, listener);
    $.deliver(event, listener.$token);
    const result = $.apply(listener.$callback, emitter, values);
    if (emitter.$capturesRejections ?? eventEmitter.captureRejections) captureRejection(emitter, result);
  }
  return list.length > 0;
}

/** Sends one of Node's own events. @param {string | symbol} type @param {any[]} values */
function fire(emitter, type, values = []) {
  if (type === "error") fire(emitter, errorMonitor, values);
  if (hasListeners(emitter, type)) return deliverEvent(emitter, type, $.announce(emitter, type, false), values);
  if (type === "error") throw values[0];
  return false;
}

/** The same for one that comes once. @param {string} type @param {any[]} values */
function fireLast(emitter, type, values = []) {
  markPast(emitter, type);
  return fire(emitter, type, values);
}

/** An event of unknown type may be any that has a listener. @param {Token} event @param {any[]} values */
function deliverAny(emitter, event, values) {
  const types = emitter.$events === undefined ? [] : $.ownKeys(emitter.$events);
  for (let index = 0; index < types.length; index++) {
    if (!$.maybe("the type of an event")) continue;
    $.doubt();
    return deliverEvent(emitter, types[index], event, values);
  }
  return false;
}

/** @param {any[]} values */
function emitEvent(emitter, type, values) {
  if ($.isUntracked(emitter)) return (handOver(undefined, values), opaqueBoolean());
  type = $.split(type);
  const event = $.announce(emitter, type, true);
  if (!$.isKnown(type)) return deliverAny(emitter, event, values);
  if (type === "error") fire(emitter, errorMonitor, values);
  if (type === "error" && !hasListeners(emitter, type) && !emitter.$hearsAnything) throw values[0];
  return deliverEvent(emitter, type, event, values);
}

const eventEmitter = defineNodeClass(
  function EventEmitter(options = undefined) {
    if ($.isUntracked(this) || !$.isObject(this)) return;
    $.share(this);
    if (optionOf(options, "captureRejections") === true) this.$capturesRejections = true;
  },
  undefined,
  {
    on(type, callback) {
      return addListener(this, type, callback);
    },
    once(type, callback) {
      return addListener(this, type, callback, true);
    },
    prependListener(type, callback) {
      return addListener(this, type, callback, false, true);
    },
    prependOnceListener(type, callback) {
      return addListener(this, type, callback, true, true);
    },
    off(type, callback) {
      return removeListener(this, type, callback);
    },
    removeAllListeners(type = undefined) {
      if (isMissing(type)) this.$events = undefined;
      else if ($.isKnown(type)) setListeners(this, type, []);
      return this;
    },
    emit(type, ...values) {
      return emitEvent(this, type, values);
    },
    listeners(type) {
      // Whoever asks may call them.
      $.expose(this);
      return mapList(listenersOf(this, type), (listener) => listener.$callback);
    },
    listenerCount(type) {
      return $.isKnown(type) && !$.isUntracked(this) ? listenersOf(this, type).length : anyCount();
    },
    eventNames() {
      return this.$events === undefined ? [] : $.ownKeys(this.$events);
    },
    setMaxListeners() {
      return this;
    },
  },
);
eventEmitter.prototype.addListener = eventEmitter.prototype.on;
eventEmitter.prototype.removeListener = eventEmitter.prototype.off;
eventEmitter.prototype.rawListeners = eventEmitter.prototype.listeners;
fillIn(eventEmitter.prototype, "EventEmitter", HIDDEN);

/** An async iterator over what `start(give, end)` hands it. `end` takes an error, or nothing. */
function iterateEvents(start, stop) {
  const waiting = { $values: [], $promises: [], $isOver: false, $error: undefined };
  const serve = () => {
    while (waiting.$promises.length > 0 && (waiting.$values.length > 0 || waiting.$isOver)) {
      const promise = takeFirst(waiting, "promises");
      if (waiting.$values.length > 0) resolvePromise(promise, { value: takeFirst(waiting, "values"), done: false });
      else if (waiting.$error === undefined) resolvePromise(promise, { value: undefined, done: true });
      else rejectPromise(promise, waiting.$error);
    }
  };
  const end = (error) => {
    if (waiting.$isOver) return;
    waiting.$isOver = true;
    waiting.$error = error;
    serve();
  };
  start((value) => (putLast(waiting, "values", value), serve()), end);
  return {
    [symbols.asyncIterator]() {
      return this;
    },
    next() {
      const promise = newPromise();
      putLast(waiting, "promises", promise);
      serve();
      return promise;
    },
    return() {
      end(undefined);
      stop();
      return resolvedPromise({ value: undefined, done: true });
    },
  };
}

/** These two keep a queue in a slot, as a list that is never changed. @param {string} name */
function putLast(holder, name, value) {
  $.setSlot(holder, name, joinLists($.getSlot(holder, name), [value]));
}

/** @param {string} name */
function takeFirst(holder, name) {
  const list = copyList($.getSlot(holder, name));
  const first = list[0];
  $.setSlot(holder, name, $.splice(list, 0, 1, []) ? list : []);
  return first;
}

/** A promise of some later news, of which the analysis knows nothing. @param {string} source */
function promiseOfAnything(source) {
  const promise = newPromise();
  later(source, "result", () => resolvePromise(promise, anyRecord()));
  return promise;
}

defineModule(
  "events",
  {
    EventEmitter: eventEmitter,
    captureRejections: false,
    errorMonitor,
    once(emitter, type) {
      if ($.isUntracked(emitter)) return promiseOfAnything("events.once");
      const promise = newPromise();
      const onError = (error) => (removeListener(emitter, type, onEvent), rejectPromise(promise, error));
      const onEvent = (...values) => (removeListener(emitter, "error", onError), resolvePromise(promise, values));
      addListener(emitter, type, onEvent, true);
      if (type !== "error") hear(emitter, "error", onError, true);
      return promise;
    },
    on(emitter, type) {
      if ($.isUntracked(emitter)) return anyRecord();
      let onEvent;
      const start = (give, end) => {
        addListener(emitter, type, (onEvent = (...values) => give(values)));
        if (type !== "error") hear(emitter, "error", end, true);
      };
      return iterateEvents(start, () => removeListener(emitter, type, onEvent));
    },
    listenerCount: (emitter, type) => emitter.listenerCount(type),
  },
  eventEmitter,
);
