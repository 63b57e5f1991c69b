// What readable and writable streams share: how they are made and destroyed.

const READABLE_EVENTS = "data end readable pause resume";
const WRITABLE_EVENTS = "finish pipe unpipe prefinish";

const streamClass = defineNodeClass(function Stream() {}, eventEmitter, {
  pipe(destination) {
    this.on("data", (chunk) => destination.write(chunk));
    this.on("end", () => destination.end());
    return destination;
  },
});

/** @param {string} hooks The options that stand for methods, as `read` does for `_read`. */
function initializeStream(stream, options, hooks) {
  forEachOf(wordsOf(`${hooks} destroy construct`), (name) => {
    if (isCallback(optionOf(options, name))) stream[`_${name}`] = options[name];
  });
  if (stream.$isStream) return;
  $.share(stream);
  stream.$isStream = true;
  stream.$origin = $.origin();
  stream.$destroysItself = optionOf(options, "autoDestroy", true);
  stream.$sendsClose = optionOf(options, "emitClose", true);
  stream.$isReady = !isCallback(stream._construct);
  if (stream.$isReady) return;
  stream.$isUnderConstruction = true;
  nextTick(() => stream._construct((error) => nextTick(() => finishConstruction(stream, error))));
}

function finishConstruction(stream, error) {
  stream.$isUnderConstruction = false;
  if (stream.$isDestroyed) tearDown(stream, isError(error) ? error : stream.$error);
  else if (isError(error)) destroyStream(stream, error);
  else becomeReady(stream);
}

/** It can now read and write. */
function becomeReady(stream) {
  stream.$isReady = true;
  if (stream.$isWritable) writeNext(stream);
  if (stream.$isReadable) pump(stream);
}

/** What a callback gets is taken to be no error unless that is known. */
function isError(error) {
  return !$.isUntracked(error) && !!error;
}

/** @param {any} [error] */
function destroyStream(stream, error) {
  if (stream.$isDestroyed || stream.$isStandard) return stream;
  $.diverge();
  stream.$isDestroyed = true;
  stream.$error = error;
  endSurprises(stream);
  stopFeeding(stream);
  if (!stream.$isUnderConstruction) tearDown(stream, error);
  return stream;
}

function tearDown(stream, error) {
  stream._destroy(error ?? null, (fault) => {
    nextTick(() => {
      if (isError(fault)) fire(stream, "error", [fault]);
      if (stream.$sendsClose) fireLast(stream, "close");
    });
  });
}

/** A stream destroys itself once each of its sides is done. */
function destroyIfDone(stream) {
  const isDone = (!stream.$isReadable || stream.$hasSentEnd) && (!stream.$isWritable || stream.$isFinished);
  if (isDone && stream.$destroysItself) stream.destroy();
}

/** @type {Members} */
const destroyable = {
  destroy(error = undefined) {
    return $.isUntracked(this) ? this : destroyStream(this, error);
  },
  _destroy(error, callback) {
    callback(error);
  },
  get destroyed() {
    return this.$isDestroyed ?? false;
  },
  set destroyed(value) {
    this.$isDestroyed = value;
  },
  get closed() {
    return this.$past?.close ?? false;
  },
  set closed(_value) {},
};
