// `finished`, `pipeline`, the module `stream`, and the streams of `zlib`.

/**
 * Calls back once, when the wanted sides of a stream are done, or with an error.
 * @param {boolean} reads
 * @param {boolean} writes
 */
function watchStream(stream, reads, writes, callback) {
  let isOver = false;
  const end = (error) => {
    if (isOver) return;
    isOver = true;
    callback(error);
  };
  const isDone = () =>
    (!reads || !stream.$isReadable || stream.$hasSentEnd) && (!writes || !stream.$isWritable || stream.$isFinished);
  const onClose = () => end(isDone() ? undefined : (stream.$error ?? systemError("ERR_STREAM_PREMATURE_CLOSE")));
  // If `close` is sure to follow, it waits for that.
  const covers = (reads || !stream.$isReadable) && (writes || !stream.$isWritable);
  const onSide = () => {
    if (isDone() && !(covers && stream.$destroysItself && stream.$sendsClose)) end(undefined);
  };
  hear(stream, "end", onSide);
  hear(stream, "finish", onSide);
  hear(stream, "error", end);
  hear(stream, "close", onClose);
  nextTick(stream.$past?.close ? onClose : onSide);
  return () => void (isOver = true);
}

function isKnownStream(value) {
  return !$.isUntracked(value) && value?.$isStream === true;
}

function finished(stream, options, callback) {
  if (isKnownStream(stream)) {
    return watchStream(stream, optionOf(options, "readable", true), optionOf(options, "writable", true), callback);
  }
  later("stream.finished", "callback", () => callback());
  return () => undefined;
}

/** A stage of a pipeline as a stream, given the one before. A function that gives a promise is the end. */
function stageOf(stage, before) {
  if ($.isUntracked(stage) || isKnownStream(stage)) return stage;
  const result = typeof stage === "function" ? stage(before) : stage;
  return $.isUntracked(result) || result?.$class === "Promise" ? result : readableClass.from(result);
}

/** @param {any[]} given */
function pipeline(given, ends, callback) {
  const stages = given.length === 1 && $.isArray(given[0]) ? given[0] : given;
  const streams = [];
  let isOver = false;
  const end = (error) => {
    if (isOver) return;
    isOver = true;
    if (isError(error)) forEachOf(filterList(streams, isKnownStream), (stream) => stream.destroy(error));
    nextTick(() => callback(error));
  };
  let last;
  forEachOf(stages, (stage, index) => {
    $.use(stage);
    const next = stageOf(stage, last);
    const keepsOpen = index === stages.length - 1 && !ends;
    if (index > 0 && !isCallback(stage)) {
      if (isKnownStream(last)) pipeStream(last, next, !keepsOpen);
      else handOver(undefined, [next]);
      if (isKnownStream(last) && (keepsOpen || next.$isStandard === true)) hear(last, "end", () => end(undefined));
    }
    if (isKnownStream(next)) hear(next, "error", end);
    append(streams, (last = next));
  });
  if (isKnownStream(last)) watchStream(last, false, true, end);
  else if ($.isUntracked(last)) later("stream.pipeline", "callback", () => end(undefined));
  else whenSettled(last, () => end(undefined), end);
  return last;
}

/** A promise of what `start` hands its callback, which takes an error first. */
function promising(start) {
  const promise = newPromise();
  try {
    start((error, value) => (isError(error) ? rejectPromise(promise, error) : resolvePromise(promise, value)));
  } catch (error) {
    rejectPromise(promise, error);
  }
  return promise;
}

{
  /** @param {any[]} list */
  const allButLast = (list) => {
    const copy = copyList(list);
    copy.length--;
    return copy;
  };
  const promises = defineModule("stream/promises", {
    finished: (stream, options) => promising((callback) => finished(stream, options, callback)),
    pipeline(...values) {
      const last = values[values.length - 1];
      const hasOptions = isOptions(last) && $.getPrototype(last) === objectPrototype;
      const ends = !hasOptions || optionOf(last, "end", true);
      return promising((callback) => pipeline(hasOptions ? allButLast(values) : values, ends, callback));
    },
  });
  const members = {
    Stream: streamClass,
    Readable: readableClass,
    Writable: writableClass,
    Duplex: duplexClass,
    Transform: transformClass,
    PassThrough: passThroughClass,
    promises,
    finished: (stream, options, callback) => finished(stream, options, callbackAmong([options, callback])),
    pipeline: (...values) => pipeline(allButLast(values), true, values[values.length - 1]),
  };
  defineModule("stream", members, streamClass);

  const compress = () => {
    const stream = new transformClass();
    stream._transform = (_chunk, _encoding, callback) => later(stream, "data", () => callback(null, anyChunk()));
    stream.close = stream.flush = (...values) => handOver(undefined, values);
    return stream;
  };
  const zlib = {};
  const kinds = "Gzip Gunzip Deflate Inflate DeflateRaw InflateRaw Unzip BrotliCompress BrotliDecompress";
  forEachOf(wordsOf(kinds), (kind) => (zlib[`create${kind}`] = compress));
  defineModule("zlib", zlib);
}
