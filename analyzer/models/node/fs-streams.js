// The streams of `fs`, and the module itself.

/** Starts an operation of the stream on its file. @param {"read" | "write"} mode */
function beginOnFile(stream, mode) {
  const { $name: name, $resource: resource, $origin: origin } = stream;
  const isBlind = mode === "read" && isUnwritten(resource);
  return $.begin({ $name: name, $resource: resource, $mode: mode, $owner: stream, $origin: origin, $isBlind: isBlind });
}

/** @param {string} name @param {"read" | "write"} mode */
function openFile(stream, name, mode, path, options) {
  const descriptor = isOptions(options) ? options.fd : undefined;
  stream.path = path;
  stream.$name = name;
  stream.$resource = resourceOf(isMissing(descriptor) ? path : descriptor);
  stream.$destroysItself = optionOf(options, "autoClose", true);
  stream.$sends += " open ready";
  stream.$maySend = "error";
  stream.$opening = beginOnFile(stream, mode);
  const mayLack = mode === "read" && existenceOf(stream.$resource) !== true;
  stream.$open = (callback) => {
    $.finish(stream.$opening);
    if (hasListeners(stream, "error") && fails(mayLack)) return callback(systemError(mayLack ? "ENOENT" : anyText()));
    if (mode === "write" && isKnownPath(stream.$resource)) knownFiles[stream.$resource] = true;
    stream.$isOpen = true;
    callback();
    fireLast(stream, "open", [anyCount()]);
    fireLast(stream, "ready");
  };
  return stream;
}

/** @type {Members} */
const fileStreamMethods = {
  _construct(callback) {
    later(this, "open", () => this.$open(callback));
  },
  _destroy(error, callback) {
    cancel(this.$reader);
    if (this.$isOpen) later(this, "close", () => callback(error));
    else callback(error);
  },
};

const fileReaderClass = defineNodeClass(
  function ReadStream(path, options = undefined) {
    const stream = instanceFor(this, fileReaderClass);
    initializeReadable(stream, options);
    stream.$noun = "a file's read stream";
    return openFile(stream, "createReadStream", "read", path, options);
  },
  readableClass,
  {
    ...fileStreamMethods,
    _read() {
      awaitChunk(this, existenceOf(this.$resource) !== true);
    },
    close(callback = undefined) {
      if (isCallback(callback)) watchStream(this, true, true, callback);
      this.destroy();
    },
  },
  "fs.ReadStream",
);

const fileWriterClass = defineNodeClass(
  function WriteStream(path, options = undefined) {
    const stream = instanceFor(this, fileWriterClass);
    initializeWritable(stream, options);
    stream.$noun = "a file's write stream";
    return openFile(stream, "createWriteStream", "write", path, options);
  },
  writableClass,
  {
    ...fileStreamMethods,
    // What has piled up is written in one go.
    _write(_chunk, _encoding, callback) {
      if (this.$piledUp > 0) return (this.$piledUp--, callback());
      const access = beginOnFile(this, "write");
      const piledUp = this.$writes.length;
      later(this, "write", () => {
        $.finish(access);
        this.$piledUp = piledUp;
        callback();
      });
    },
    close(callback = undefined) {
      if (isCallback(callback)) watchStream(this, true, true, callback);
      this.end();
    },
  },
  "fs.WriteStream",
);

defineModule("fs", {
  ...fsMembers,
  ReadStream: fileReaderClass,
  WriteStream: fileWriterClass,
  createReadStream: (path, options) => new fileReaderClass(path, options),
  createWriteStream: (path, options) => new fileWriterClass(path, options),
});
