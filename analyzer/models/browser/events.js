// Listeners and dispatch. A target's `$listeners` is replaced and never changed, so a dispatch can hold on to it.

const CAPTURING_PHASE = 1;
const AT_TARGET = 2;
const BUBBLING_PHASE = 3;

function addListener(target, listener) {
  target.$listeners = joinLists(target.$listeners ?? [], [listener]);
}

function removeListener(target, listener) {
  if (isMissing(listener) || $.isOpaque(listener)) return;
  target.$listeners = filterList(target.$listeners, (other) => other !== listener);
}

/** The listener that `addEventListener` made of these, else null. */
function findListener(target, type, callback, capture) {
  const listeners = target.$listeners;
  if (listeners === undefined || $.isOpaque(callback) || $.isOpaque(type)) return null;
  return findIn(
    listeners,
    (it) => it.$type === type && !it.$handler && it.$capture === capture && !differs(it.$callback, callback),
  );
}

/** An option of a listener. An opaque one counts as not set. @param {string} name */
function listenerOption(options, name) {
  const value = $.isObject(options) ? options[name] : name === "capture" && options;
  return $.isOpaque(value) ? false : value;
}

function toListenerOptions(options) {
  return $.isUntracked(options) ? undefined : options;
}

defineInterface(
  "EventTarget",
  undefined,
  {
    addEventListener(name, callback, given = undefined) {
      const target = this ?? $.global();
      const type = `${name}`;
      if (!$.isOpaque(callback) && !isMissing(callback) && !$.isObject(callback)) {
        throw typeError("Failed to execute 'addEventListener': parameter 2 is not of type 'Object'");
      }
      const options = toListenerOptions(given);
      const capture = !!listenerOption(options, "capture");
      const once = !!listenerOption(options, "once");
      listenerOption(options, "passive");
      const signal = listenerOption(options, "signal") || undefined;
      // Null is how pages test which options the browser reads.
      if ($.isKnown(callback) && callback === undefined) $.badArgument(callback, "gets undefined as its listener");
      if (isMissing(callback) || signal?.$aborted) return;
      $.listen(target, type, callback, capture);
      const known = findListener(target, type, callback, capture);
      if (!$.isOpaque(known) && known !== null) return;
      const listener = { $type: type, $callback: callback, $capture: capture, $once: once, $handler: false };
      addListener(target, listener);
      if (signal !== undefined) whenAborted(signal, () => removeListener(target, listener));
    },
    removeEventListener(name, callback, options = undefined) {
      const target = this ?? $.global();
      const capture = !!listenerOption(toListenerOptions(options), "capture");
      removeListener(target, findListener(target, `${name}`, callback, capture));
    },
    dispatchEvent(event) {
      if ($.isUntracked(event)) return opaqueBoolean();
      if (!$.isObject(event) || !inheritsFrom(event, interfaces.Event)) {
        throw typeError("Failed to execute 'dispatchEvent': parameter 1 is not of type 'Event'");
      }
      event.$isTrusted = false;
      const target = $.split(this ?? $.global());
      $.emit(target, event);
      const isClick = event.$type === "click" && event.$button !== undefined && target.$nodeType === ELEMENT_NODE;
      return isClick ? dispatchClick(target, event) : dispatch(target, event);
    },
  },
  () => undefined,
);

/** The targets that an event passes, from the inside out, each with what it sees as the event's target. */
function eventPath(start, event) {
  const path = [];
  let target = start;
  for (let current = start; $.isKnown(current) && current !== null && current !== undefined;) {
    append(path, { $current: current, $target: target });
    if (current.$nodeType === undefined) break;
    if (current === $.page().$document) current = event.$type === "load" ? null : $.global();
    else if (current.$host === undefined) current = $.split(current.$parent);
    else current = target = event.$composed ? current.$host : null;
  }
  return path;
}

/** Runs the listeners. It gives false if one prevented the default. */
function dispatch(target, event) {
  const path = eventPath($.split(target), event);
  const outer = $.page().$event;
  $.page().$event = event;
  event.$path = path;
  for (let index = path.length - 1; index >= 0; index--) runListeners(path[index], event, true);
  for (let index = 0; index < path.length; index++) {
    if (event.$bubbles || path[index].$current === path[index].$target) runListeners(path[index], event, false);
  }
  $.page().$event = outer;
  event.$target = path.length === 0 ? target : path[path.length - 1].$target;
  endDispatch(event);
  return !event.$defaultPrevented;
}

function endDispatch(event) {
  event.$path = [];
  event.$currentTarget = null;
  event.$eventPhase = 0;
  event.$cancelBubble = event.$isStoppedAtOnce = false;
}

/** @param {boolean} capture */
function runListeners(stop, event, capture) {
  const current = stop.$current;
  if (event.$cancelBubble) return;
  if (!capture && current.$nodeType === ELEMENT_NODE) handlerOf(current, event.$type);
  const listeners = current.$listeners;
  if (listeners === undefined || $.isOpaque(listeners.length)) return;
  for (let index = 0; index < listeners.length && !event.$isStoppedAtOnce; index++) {
    const listener = $.split(listeners[index]);
    if (listener?.$type !== event.$type || listener.$capture !== capture) continue;
    if (current.$listeners !== listeners && $.scan(current.$listeners, listener, 0) < 0) continue;
    if (listener.$once) removeListener(current, listener);
    event.$target = stop.$target;
    event.$currentTarget = current;
    event.$eventPhase = current === stop.$target ? AT_TARGET : capture ? CAPTURING_PHASE : BUBBLING_PHASE;
    try {
      callListener(listener, current, event);
    } catch (error) {
      $.uncaught(error, false);
    }
  }
}

/** The interpreter knows it by its name, and reads `event`, when it enters a function of the app. */
function callListener(listener, current, event) {
  const callback = listener.$callback;
  if ($.isOpaque(callback) || typeof callback === "function") {
    const result = $.call(callback, current, event);
    if (listener.$handler && result === false && event.$cancelable) event.$defaultPrevented = true;
  } else if (!listener.$handler && typeof callback.handleEvent === "function") {
    callback.handleEvent(event);
  }
}

/** The listener that an `on...` property or attribute has made, else null. */
function findHandler(target, type) {
  return target.$listeners === undefined ? null : findIn(target.$listeners, (it) => it.$handler && it.$type === type);
}

/** The value of an `on...` property. It compiles the attribute when it is first needed. */
function handlerOf(target, type) {
  const listener = findHandler(target, type);
  if ($.isOpaque(listener) || listener !== null) return listener.$callback;
  if (target.$nodeType !== ELEMENT_NODE || !$.isKnown(type)) return null;
  const code = $.ownValue(target.$attributes, `on${type}`);
  if (!$.isOpaque(code) && code === undefined) return null;
  const callback = $.isKnown(code) ? compileHandler(target, code) : $.opaque("the code of an unknown attribute");
  setHandler(target, type, callback);
  return callback;
}

/** @param {string} code */
function compileHandler(element, code) {
  const scopes = "with (arguments[0]) with (arguments[1]) with (arguments[2])";
  const enclose = $.evaluate(`(function () { ${scopes} return function (event) {${code}\n}; })`);
  return enclose(documentOf(element), formOwner(element) ?? $.create(null), element);
}

function setHandler(target, type, value) {
  const callback = $.isUntracked(value) || $.isObject(value) ? value : null;
  const listener = findHandler(target, type);
  if ($.isOpaque(listener)) return;
  if (listener !== null) listener.$callback = callback;
  else addListener(target, { $type: type, $callback: callback, $capture: false, $once: false, $handler: true });
}

/** @type {Hooks["findInHandlerScope"]} */
function findInHandlerScope(element, name) {
  if ($.isUntracked(element) || element?.$nodeType !== ELEMENT_NODE) return undefined;
  if (withHas(element, name)) return element;
  const form = formOwner(element);
  if (form !== null && withHas(form, name)) return form;
  return withHas(documentOf(element), name) ? documentOf(element) : undefined;
}

/** Defines `on...` properties. @param {string} names The interfaces. @param {string} types */
function defineHandlers(names, types) {
  const members = $.create(null);
  forEachOf(wordsOf(types), (type) => {
    defineAccessor(
      members,
      `on${type}`,
      function () {
        return handlerOf(this ?? $.global(), type);
      },
      function (value) {
        // Many handlers of a body are those of its window.
        const name = $.isKnown(this) ? this?.$localName : "body";
        if ($.isKnown(name) && name !== "body") $.listen(this ?? $.global(), type, value, false);
        setHandler(this ?? $.global(), type, value);
      },
    );
  });
  extendInterfaces(names, members);
}
