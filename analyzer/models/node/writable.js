// Writable streams, and those that are both.

const HIGH_WATER_MARK = 16384;

function initializeWritable(stream, options) {
  initializeStream(stream, options, "write final");
  describeEmitter(stream, "a writable stream", `${WRITABLE_EVENTS} close`, "");
  stream.$precautions = "drain";
  stream.$isWritable = true;
  stream.$writes = [];
  stream.$load = 0;
  stream.$countsChunks = optionOf(options, "objectMode", optionOf(options, "writableObjectMode", false));
  stream.$room = optionOf(options, "highWaterMark", stream.$countsChunks ? MOST_CHUNKS : HIGH_WATER_MARK);
}

/** The operation that a call is, or that a `pipe` from `cause` does. @returns {FileAccess} */
function accessOfStream(stream, name, mode, cause) {
  const isPiped = $.isObject(cause);
  if (!isPiped) return { $name: name, $resource: stream, $mode: mode, $owner: {} };
  return { $name: "pipe", $resource: stream, $mode: mode, $owner: cause, $origin: cause.$pipeOrigin };
}

/** `cause` is true for a script's call, the source for a pipe, and false for the stream's own doing. */
function writeChunk(stream, chunk, callback, cause) {
  $.use(chunk);
  if (cause !== false && !stream.$isStandard) {
    const access = accessOfStream(stream, "write", "write", cause);
    access.$isSynchronous = true;
    $.begin(access);
  }
  if (stream.$isEnding || stream.$isDestroyed) {
    const error = systemError(stream.$isEnding ? "ERR_STREAM_WRITE_AFTER_END" : "ERR_STREAM_DESTROYED");
    if (callback !== undefined) nextTick(() => callback(error));
    if (!stream.$ignoresLateWrites) stream.destroy(error);
    return false;
  }
  const size = stream.$countsChunks ? 1 : typeof chunk === "string" && $.isKnown(chunk) ? chunk.length : 0;
  putLast(stream, "writes", { $chunk: chunk, $callback: callback, $size: size });
  const hasRoom = (stream.$load += size) < stream.$room;
  if (!hasRoom) stream.$needsDrain = true;
  writeNext(stream);
  return hasRoom;
}

function writeNext(stream) {
  while (stream.$isReady && !stream.$isWriting && !stream.$isDestroyed && stream.$writes.length > 0) {
    const write = takeFirst(stream, "writes");
    stream.$isWriting = write.$isAtOnce = true;
    stream._write(write.$chunk, "buffer", (error) => endWrite(stream, write, error));
    write.$isAtOnce = false;
  }
  finishIfEmpty(stream);
}

function endWrite(stream, write, error) {
  stream.$isWriting = false;
  stream.$load -= write.$size;
  const report = () => {
    if (stream.$needsDrain && stream.$writes.length === 0 && !stream.$isWriting && !stream.$isEnding) {
      stream.$needsDrain = false;
      fire(stream, "drain");
    }
    write.$callback?.(error ?? null);
    if (isError(error)) stream.destroy(error);
  };
  if (!write.$isAtOnce) {
    report();
    writeNext(stream);
  } else if (write.$callback !== undefined || stream.$needsDrain || isError(error)) {
    nextTick(report);
  }
}

function finishIfEmpty(stream) {
  const isBusy = !stream.$isReady || stream.$isWriting || stream.$writes.length > 0;
  if (!stream.$isEnding || stream.$isFinishing || stream.$isDestroyed || isBusy) return;
  stream.$isFinishing = true;
  const finish = (error) => {
    if (isError(error)) return stream.destroy(error);
    fire(stream, "prefinish");
    nextTick(() => {
      if (stream.$isDestroyed) return;
      stream.$isFinished = true;
      stream.$onFinish?.();
      fireLast(stream, "finish");
      destroyIfDone(stream);
    });
  };
  if (isCallback(stream._final)) stream._final(finish);
  else finish(undefined);
}

function endStream(stream, chunk, encoding, callback, cause) {
  if (stream.$isStandard) return stream;
  const onFinish = callbackAmong([chunk, encoding, callback]);
  if (!isMissing(chunk) && !isCallback(chunk)) writeChunk(stream, chunk, undefined, cause);
  if (onFinish !== undefined && (stream.$isFinished || stream.$isDestroyed)) nextTick(() => onFinish());
  else if (onFinish !== undefined) stream.$onFinish = onFinish;
  if (stream.$isEnding) return stream;
  $.diverge();
  stream.$isEnding = true;
  if (cause !== false) $.begin(accessOfStream(stream, "end", "end", cause));
  finishIfEmpty(stream);
  return stream;
}

/** @type {Members} */
const writableMethods = {
  _write(_chunk, _encoding, callback) {
    callback();
  },
  write(chunk, encoding = undefined, callback = undefined) {
    if ($.isUntracked(this)) return opaqueBoolean();
    return writeChunk(this, chunk, callbackAmong([encoding, callback]), true);
  },
  end(chunk = undefined, encoding = undefined, callback = undefined) {
    if ($.isUntracked(this)) return this;
    $.use(chunk);
    return endStream(this, chunk, encoding, callback, true);
  },
  cork() {},
  uncork() {},
  setDefaultEncoding() {
    return this;
  },
  get writable() {
    return !this.$isDestroyed && !this.$isEnding;
  },
  set writable(_value) {},
  get writableEnded() {
    return this.$isEnding ?? false;
  },
  get writableFinished() {
    return this.$isFinished ?? false;
  },
};
defineMembers(writableMethods, destroyable);

const writableClass = defineNodeClass(
  function Writable(options = undefined) {
    const stream = instanceFor(this, writableClass);
    initializeWritable(stream, options);
    return stream;
  },
  streamClass,
  writableMethods,
  "Writable",
);
defineMembers(writableClass, {
  [symbols.hasInstance](value) {
    return this === writableClass && value?.$isWritable === true ? true : inheritsFrom(value, this.prototype);
  },
});

const DUPLEX_EVENTS = `${READABLE_EVENTS} ${WRITABLE_EVENTS} close`;

function initializeDuplex(stream, options) {
  initializeReadable(stream, options);
  initializeWritable(stream, options);
  describeEmitter(stream, "a stream", DUPLEX_EVENTS, "");
  stream.$endsWithItsInput = !optionOf(options, "allowHalfOpen", true);
  return stream;
}

const duplexClass = defineNodeClass(
  function Duplex(options = undefined) {
    return initializeDuplex(instanceFor(this, duplexClass), options);
  },
  readableClass,
  writableMethods,
  "Duplex",
);

function initializeTransform(stream, options) {
  initializeStream(stream, options, "transform flush");
  return initializeDuplex(stream, options);
}

/** A callback of `_transform` or `_flush`, which may be given a chunk. */
function passingOn(stream, callback) {
  return (error, chunk) => {
    if (!isError(error) && !isMissing(chunk)) stream.push(chunk);
    callback(error);
  };
}

const transformClass = defineNodeClass(
  function Transform(options = undefined) {
    return initializeTransform(instanceFor(this, transformClass), options);
  },
  duplexClass,
  {
    _transform(chunk, _encoding, callback) {
      callback(null, chunk);
    },
    _write(chunk, encoding, callback) {
      this._transform(chunk, encoding, passingOn(this, callback));
    },
    _final(callback) {
      const end = (error) => {
        if (!isError(error)) this.push(null);
        callback(error);
      };
      if (isCallback(this._flush)) this._flush(passingOn(this, end));
      else end(undefined);
    },
  },
);

const passThroughClass = defineNodeClass(
  function PassThrough(options = undefined) {
    return initializeTransform(instanceFor(this, passThroughClass), options);
  },
  transformClass,
  {},
);
