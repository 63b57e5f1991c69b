// What code that is not analysed may do with what it gets. In Node.js most callbacks come later.

/** Methods of these names call back at once, and those of these names only later. */
const CALLS_AT_ONCE = `forEach map filter reduce reduceRight some every find findIndex findLast findLastIndex
  flatMap sort replace replaceAll from`;
const CALLS_LATER = "on once addListener prependListener then catch finally";

/** Has the loop call a function once, as a guess. */
function callBackLater(callback) {
  if (isClass(callback) || callback.$isHandedOver) return;
  callback.$isHandedOver = true;
  later("opaque code", "callback", () => {
    const reason = "an argument from opaque code";
    $.doubt();
    $.apply(callback, $.opaque(reason), $.opaque(reason));
  });
}

/** Unknown code reads a stream to its end, or writes to it and ends it. */
function driveLater(stream) {
  if (stream.$isHandedOver || stream.$isStandard) return;
  stream.$isHandedOver = true;
  later(stream, "use", () => {
    $.doubt();
    if (stream.$isReadable) resumeStream(stream);
    if (stream.$isWritable && !stream.$isEnding) endStream(stream, anyChunk(), undefined, undefined, false);
  });
}

/** A method of a package has been skipped for its cost, so what its receiver holds is no longer known. */
function forgetState(receiver) {
  if ($.isUntracked(receiver) || !$.isObject(receiver) || receiver.$isOfNode) return;
  const reason = "a library call over budget";
  $.expose(receiver);
  if (receiver.$given !== undefined) forEachOf(receiver.$given, (given) => isCallback(given) && callBackLater(given));
  forEachOf($.enumerableKeys(receiver), (key) => {
    const isState = $.isKnown(key) && $.attributes(receiver, key) === PLAIN && !isCallback(receiver[key]);
    if (isState) receiver[key] = $.opaque(reason);
  });
}

handOver = (callee, values, receiver) => {
  if (isCallback(callee)) forgetState(receiver);
  if ($.isUntracked(values) || !$.isKnown(values.length)) return;
  const name = $.calledName();
  const isAtOnce = $.hasToken(CALLS_AT_ONCE, name);
  const isLater = $.hasToken(CALLS_LATER, name) || $.isOpaqueInNode(callee);
  forEachOf(values, (given) => {
    if ($.isUntracked(given) || !$.isObject(given)) return;
    const value = $.split(given);
    $.expose(value);
    if (value.$headers !== undefined) trustHeaders(value.$headers);
    if (typeof value !== "function") {
      if (value.$isStream) driveLater(value);
      else exposeValues([value]);
      return;
    }
    if (value.$isOfNode) return;
    if (isAtOnce || !isLater) exposeFunction(value, !isAtOnce);
    if (!isAtOnce) callBackLater(value);
  });
};
