// Timers and immediates. `whole/tasks.rs` has the rules of their order.

const LONGEST_DELAY = 2 ** 31 - 1;

/** Whether the running turn comes at a known time. */
function isPunctual() {
  return $.entry().$task?.$isPunctual ?? true;
}

function armTimer(timer) {
  const task = newTask(timer.$name, "timer", () => {
    if (timer.$repeats) {
      startOwnRoot();
      armTimer(timer);
    }
    $.apply(timer.$callback, timer, timer.$arguments);
  });
  task.$origin = timer.$origin;
  task.$lane = "timer";
  task.$holds = timer.$holds;
  task.$delay = timer.$delay;
  task.$isPunctual = $.isKnown(timer.$delay) && isPunctual();
  task.$due += $.isKnown(timer.$delay) ? timer.$delay : 1;
  $.schedule((timer.$task = task));
  return timer;
}

function newTimer(name, callback, values) {
  if (!$.isOpaque(callback) && typeof callback !== "function") {
    $.use(callback);
    throw nodeError("ERR_INVALID_ARG_TYPE", 'The "callback" argument must be of type function', "TypeError");
  }
  const timer = $.create(timerClass.prototype);
  timer.$name = name;
  timer.$origin = $.origin();
  timer.$callback = callback;
  timer.$arguments = values;
  timer.$holds = true;
  return timer;
}

/** @param {string} name @param {any[]} values */
function startTimer(name, callback, delay, values) {
  const timer = newTimer(name, callback, values);
  const time = $.isKnown(delay) ? +delay : anyCount();
  timer.$delay = !$.isKnown(time) ? time : time >= 1 && time <= LONGEST_DELAY ? $.trunc(time) : 1;
  timer.$repeats = name === "setInterval";
  return armTimer(timer);
}

/** @param {any[]} values */
function startImmediate(callback, values) {
  const timer = newTimer("setImmediate", callback, values);
  const task = newTask("setImmediate", "callback", () => $.apply(callback, timer, values));
  const cause = $.entry().$task?.$lane;
  task.$lane = "immediate";
  task.$isPunctual = isPunctual() && cause !== "immediate";
  // A chain of immediates lets timers in between.
  task.$timersWaitFrom = cause === "io" ? 0 : task.$isPunctual ? task.$due + 2 : Infinity;
  $.schedule((timer.$task = task));
  return timer;
}

function stopTimer(timer) {
  if (!$.isUntracked(timer) && $.isObject(timer)) cancel(timer.$task);
}

/** @param {boolean} holds */
function setHolding(timer, holds) {
  timer.$holds = timer.$task.$holds = holds;
  return timer;
}

const timerClass = defineNodeClass(
  function Timeout() {},
  undefined,
  {
    ref() {
      return setHolding(this, true);
    },
    unref() {
      return setHolding(this, false);
    },
    hasRef() {
      return this.$holds;
    },
    refresh() {
      cancel(this.$task);
      return armTimer(this);
    },
    close() {
      return (stopTimer(this), this);
    },
    [symbols.toPrimitive]: anyCount,
  },
  "Timeout",
);

{
  const timers = {
    setTimeout: (callback, delay = 1, ...values) => startTimer("setTimeout", callback, delay, values),
    setInterval: (callback, delay = 1, ...values) => startTimer("setInterval", callback, delay, values),
    setImmediate: (callback, ...values) => startImmediate(callback, values),
    clearTimeout: stopTimer,
    clearInterval: stopTimer,
    clearImmediate: stopTimer,
  };
  const promises = {
    setTimeout(delay = 1, value = undefined) {
      const promise = newPromise();
      startTimer("setTimeout", () => resolvePromise(promise, value), delay, []);
      return promise;
    },
    setImmediate(value = undefined) {
      const promise = newPromise();
      startImmediate(() => resolvePromise(promise, value), []);
      return promise;
    },
    setInterval(delay = 1, value = undefined) {
      let timer;
      const start = (give) => (timer = startTimer("setInterval", () => give(value), delay, []));
      return iterateEvents(start, () => stopTimer(timer));
    },
  };
  $.setSlot(timers.setTimeout, "promised", promises.setTimeout);
  $.setSlot(timers.setImmediate, "promised", promises.setImmediate);
  defineModule("timers", { ...timers, promises: defineModule("timers/promises", promises) });
  defineMembers($.global(), timers);
  defineGlobal("queueMicrotask", (callback) => enqueueJob(() => callback()));
}
