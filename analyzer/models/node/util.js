// The parts of `util` that decide what is called when.

const PROMISIFIED = $.registeredSymbol("nodejs.util.promisify.custom");

function promisify(original) {
  if ($.isUntracked(original)) return () => promiseOfAnything("util.promisify");
  const custom = requireCallable(original).$promised ?? original[PROMISIFIED];
  if (custom !== undefined) return custom;
  return function (...values) {
    return promising((callback) => $.apply(original, this, joinLists(values, [callback])));
  };
}
promisify.custom = PROMISIFIED;

defineModule("util", {
  promisify,
  inherits(constructor, parent) {
    if ($.isUntracked(constructor)) return;
    $.define(constructor, "super_", parent, HIDDEN);
    $.setPrototype(constructor.prototype, parent.prototype);
  },
  callbackify: (original) =>
    function (...values) {
      const callback = values[values.length - 1];
      values.length--;
      whenSettled(
        resolvedPromise($.apply(original, this, values)),
        (value) => nextTick(() => callback(null, value)),
        (error) => nextTick(() => callback(error)),
      );
    },
  deprecate: (original) => original,
  debuglog: () => () => undefined,
  // These look at what they get, and neither call nor change it.
  format: anyText,
  inspect: () => anyText(),
});
coreModules.util.inspect.custom = $.registeredSymbol("nodejs.util.inspect.custom");
$.openInNode(coreModules.util.inspect, "util.inspect");
