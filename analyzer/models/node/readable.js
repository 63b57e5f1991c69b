// Readable streams. A chunk is not looked into, so a buffer is full at a number of chunks.

const MOST_CHUNKS = 16;

function initializeReadable(stream, options) {
  initializeStream(stream, options, "read");
  describeEmitter(stream, "a readable stream", `${READABLE_EVENTS} close`, "");
  stream.$isReadable = true;
  stream.$chunks = [];
  stream.$isFlowing = null;
  stream.$onListen = onReadableListener;
}

function onReadableListener(stream, type) {
  if (type === "data" && stream.$isFlowing !== false) resumeStream(stream);
  if (type !== "readable") return;
  stream.$isFlowing = false;
  stream.$isWanted = stream.$hasNews = true;
  pumpSoon(stream);
}

function pumpSoon(stream) {
  if (stream.$isPumpQueued) return;
  stream.$isPumpQueued = true;
  nextTick(() => {
    stream.$isPumpQueued = false;
    pump(stream);
  });
}

function needsMore(stream) {
  const isAsked = stream.$isWanted || stream.$isEager;
  return isAsked && stream.$isReady && !stream.$hasEnded && !stream.$isReading && stream.$chunks.length < MOST_CHUNKS;
}

/** Hands on chunks and asks for more, for as long as it can. */
function pump(stream) {
  if (stream.$isPumping) return;
  stream.$isPumping = true;
  try {
    while (!stream.$isDestroyed) {
      if (stream.$isFlowing && stream.$chunks.length > 0) {
        fire(stream, "data", [takeFirst(stream, "chunks")]);
      } else if (needsMore(stream)) {
        stream.$isReading = true;
        stream._read(anyCount());
      } else if (stream.$hasNews && (stream.$chunks.length > 0 || stream.$hasEnded)) {
        stream.$hasNews = false;
        fire(stream, "readable");
      } else {
        break;
      }
    }
  } finally {
    stream.$isPumping = false;
  }
  if (stream.$isFlowing || stream.$isEager) endIfEmpty(stream);
}

function endIfEmpty(stream) {
  if (!stream.$hasEnded || stream.$isEndQueued || stream.$chunks.length > 0) return;
  stream.$isEndQueued = true;
  nextTick(() => {
    if (stream.$isDestroyed) return;
    stream.$hasSentEnd = true;
    stopFeeding(stream);
    markPast(stream, "data");
    fireLast(stream, "end");
    if (stream.$endsWithItsInput && !stream.$isEnding) {
      nextTick(() => endStream(stream, undefined, undefined, undefined, false));
    } else {
      destroyIfDone(stream);
    }
  });
}

function pushChunk(stream, chunk) {
  const wasAsked = stream.$isReading;
  stream.$isReading = false;
  stream.$hasNews = true;
  if (!$.isUntracked(chunk) && chunk === null) stream.$hasEnded = true;
  else if ($.isOpaque(chunk) || chunk !== undefined) putLast(stream, "chunks", chunk);
  if (wasAsked && stream.$isFlowing && !stream.$isPumpQueued) pump(stream);
  else if (!stream.$isPumping) pumpSoon(stream);
  return !stream.$hasEnded && stream.$chunks.length < MOST_CHUNKS;
}

function resumeStream(stream) {
  if (stream.$isFlowing || hasListeners(stream, "readable")) return stream;
  $.diverge();
  stream.$isFlowing = stream.$isWanted = true;
  nextTick(() => fire(stream, "resume"));
  pumpSoon(stream);
  return stream;
}

/** Has the outside send the stream its next chunk, or the end. */
function awaitChunk(stream, isEmptyAllowed = true) {
  stream.$reader = later(stream, "data", () => {
    const count = stream.$received ?? 0;
    if (count >= MOST_FROM_OUTSIDE || ((count > 0 || isEmptyAllowed) && either())) {
      stream.$received = undefined;
      return pushChunk(stream, null);
    }
    stream.$received = count + 1;
    pushChunk(stream, anyChunk());
  });
}

function stopFeeding(stream) {
  forEachOf(stream.$feeding ?? [], (access) => $.finish(access));
}

function pipeStream(source, destination, ends) {
  if ($.isUntracked(destination)) {
    $.expose(source);
    hear(source, "data", () => undefined);
    return destination;
  }
  const onData = (chunk) => {
    const isOwn = destination.$isWritable && destination.write === writableMethods.write;
    const hasRoom = isOwn ? writeChunk(destination, chunk, undefined, source) : destination.write(chunk);
    if (!$.isKnown(hasRoom) || hasRoom !== false) return;
    source.pause();
    hear(destination, "drain", () => resumeStream(source), true);
  };
  // What a file holds is meant to arrive in one piece.
  const isOfAFile = source.$resource !== undefined && destination.$isWritable && !destination.$isStandard;
  const begin = () => $.begin({ $name: "pipe", $resource: destination, $mode: "pipe", $owner: source });
  const access = isOfAFile ? begin() : undefined;
  if (isOfAFile) source.$feeding = joinLists(source.$feeding ?? [], [access]);
  const onEnd = () => {
    if (destination.end === writableMethods.end) endStream(destination, undefined, undefined, undefined, source);
    else destination.end();
  };
  const unpipe = () => {
    $.finish(access);
    removeListener(source, "data", onData);
    removeListener(source, "end", onEnd);
    if (!hasListeners(source, "data")) source.$isFlowing = false;
  };
  source.$pipes = joinLists(source.$pipes ?? [], [{ $destination: destination, $unpipe: unpipe }]);
  source.$pipeOrigin = $.origin();
  if (ends && !destination.$isStandard) {
    if (source.$hasSentEnd) nextTick(onEnd);
    else hear(source, "end", onEnd, true);
  }
  hear(source, "data", onData);
  hear(destination, "close", () => (unpipe(), fire(destination, "unpipe", [source])), true);
  fire(destination, "pipe", [source]);
  resumeStream(source);
  return destination;
}

/** @type {Members} */
const readableMethods = {
  _read() {},
  push(chunk) {
    return pushChunk(this, chunk);
  },
  unshift(chunk) {
    this.$chunks = joinLists([chunk], this.$chunks);
  },
  read(size = undefined) {
    this.$isWanted = true;
    pumpSoon(this);
    if (this.$chunks.length === 0 || ($.isKnown(size) && size === 0)) return (endIfEmpty(this), null);
    const chunk = takeFirst(this, "chunks");
    fire(this, "data", [chunk]);
    endIfEmpty(this);
    return chunk;
  },
  pause() {
    if (this.$isFlowing === false) return this;
    this.$isFlowing = false;
    fire(this, "pause");
    return this;
  },
  resume() {
    return resumeStream(this);
  },
  isPaused() {
    return this.$isFlowing === false;
  },
  setEncoding() {
    return this;
  },
  pipe(destination, options = undefined) {
    $.use(destination);
    return pipeStream(this, requireObject(destination), optionOf(options, "end", true));
  },
  unpipe(destination = undefined) {
    forEachOf(this.$pipes ?? [], (pipe) => {
      if (destination !== undefined && destination !== pipe.$destination) return;
      pipe.$unpipe();
      fire(pipe.$destination, "unpipe", [this]);
    });
    return this;
  },
  get readable() {
    return !this.$isDestroyed && !this.$hasSentEnd;
  },
  set readable(_value) {},
  get readableEnded() {
    return this.$hasSentEnd ?? false;
  },
  [symbols.asyncIterator]() {
    const start = (give, end) => {
      hear(this, "data", give);
      watchStream(this, true, false, end);
      resumeStream(this);
    };
    return iterateEvents(start, () => this.destroy());
  },
};
defineMembers(readableMethods, destroyable);

const readableClass = defineNodeClass(
  function Readable(options = undefined) {
    const stream = instanceFor(this, readableClass);
    initializeReadable(stream, options);
    return stream;
  },
  streamClass,
  readableMethods,
  "Readable",
);

readableClass.from = (iterable) => {
  const stream = new readableClass();
  if ($.isUntracked(iterable)) {
    stream._read = () => awaitChunk(stream);
    return stream;
  }
  const cursor = iterateAsync(typeof iterable === "string" ? [iterable] : iterable);
  const give = (result) => {
    pushChunk(stream, result.done ? null : result.value);
  };
  stream._read = () => whenSettled(resolvedPromise(send(cursor, 0)), give, (error) => stream.destroy(error));
  return stream;
};
