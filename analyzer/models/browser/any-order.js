// Runs any one handler of a page, for the analysis of the whole page.

/** @type {Hooks["runAnyHandler"]} */
function runAnyHandler() {
  const page = $.page();
  const entry = $.entry();
  const { $waiter: waiter, $currentTarget: target } = entry;
  const callback = $.split(waiter.$callback);
  if (target === undefined) {
    if (waiter.$kind !== "interval") page.$timers = filterList(page.$timers, (timer) => timer !== waiter);
    entry.$trigger = "timer";
    entry.$arguments = waiter.$kind === "frame" ? [frameTime()] : waiter.$arguments;
  } else {
    entry.$trigger = "event";
    entry.$type = waiter.$type;
  }
  const isObject = $.isKnown(callback) && $.isObject(callback) && typeof callback !== "function";
  entry.$callee = isObject ? callback.handleEvent : callback;
  entry.$this = isObject ? callback : (target ?? $.global());
  // A handler attribute that has not been compiled has no callback yet.
  $.assume(!isMissing(entry.$callee));
  runUnit();
  // What the handler has left for later is not run by the next one.
  page.$lastTask = undefined;
  page.$elapsed = undefined;
  page.$userEvent = undefined;
}
