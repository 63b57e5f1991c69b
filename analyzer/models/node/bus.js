// An app's own bus, whose calls the settings name.
//
// Each receiver gets an emitter as its shadow. If the bus's code is known, that runs, and the shadow only keeps the
// books. If it is opaque, the shadow calls the listeners.

const shadowOfLooseCalls = $.create(null);

function shadowOf(receiver) {
  const isOwn = !$.isUntracked(receiver) && $.isObject(receiver);
  const shadow = isOwn ? (receiver.$shadow ??= $.create(null)) : shadowOfLooseCalls;
  shadow.$queued ??= [];
  return shadow;
}

/** @param {boolean} isOpaque */
function deliverOnBus(shadow, { $type: type, $event: event, $values: values }, isOpaque) {
  if (isOpaque) return $.isKnown(type) ? deliverEvent(shadow, type, event, values) : deliverAny(shadow, event, values);
  const types = $.isKnown(type) ? [type] : $.ownKeys(shadow.$events ?? {});
  forEachOf(types, (one) => forEachOf(listenersOf(shadow, one), (listener) => $.deliver(event, listener.$token)));
  if (shadow.$hearsAnything) $.deliver(event, undefined);
}

/** @type {Hooks["callBus"]} */
function callBus(role, callee, receiver, values) {
  const shadow = shadowOf(receiver);
  const isOpaque = $.isOpaque(callee);
  const type = $.split(values[0]);
  if (role === "register") {
    const callback = findIn(values, isCallback);
    const token = $.register(shadow, type, callback, $.isKnown(type) ? "own" : "open");
    if (!$.isKnown(type) || type === "*" || typeof type === "function") {
      shadow.$hearsAnything = true;
      $.deliver($.announce(shadow, type, false), token);
      if (isOpaque) handOver(callee, values);
    } else {
      hear(shadow, type, callback ?? anyRecord(), false, token);
    }
  } else if (role === "emit") {
    const rest = copyList(values);
    $.splice(rest, 0, 1, []);
    const message = { $type: type, $event: $.announce(shadow, type, true), $values: rest };
    if ($.page().$queuesEvents) putLast(shadow, "queued", message);
    else deliverOnBus(shadow, message, isOpaque);
  } else {
    while (shadow.$queued.length > 0) deliverOnBus(shadow, takeFirst(shadow, "queued"), isOpaque);
  }
  if (isOpaque) return $.opaque("the result of calling an opaque value");
  const result = $.apply(callee, receiver, values);
  // The listeners may have queued more, which a bus delivers in the same go.
  while (role === "invoke" && shadow.$queued.length > 0) deliverOnBus(shadow, takeFirst(shadow, "queued"), false);
  return result;
}
