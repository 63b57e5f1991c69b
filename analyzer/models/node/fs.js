// `fs` and `fs/promises`.

/** @param {string} name @param {any[]} values */
function operateWithPromise(name, values, convert = (result) => result) {
  return promising((settle) => operateLater(name, values, (error, result) => settle(error, error ?? convert(result))));
}

function newFileHandle(descriptor) {
  const handle = $.create(fileHandleClass.prototype);
  handle.fd = handle.$descriptor = descriptor;
  return handle;
}

/** @param {string} name */
function handleMethod(name, convert = (result) => result) {
  return /** @this {any} */ function (...values) {
    return operateWithPromise(name, joinLists([this], values), convert);
  };
}

const fileHandleClass = defineNodeClass(
  function FileHandle() {},
  eventEmitter,
  {
    read: handleMethod("read", anyRecord),
    write: handleMethod("write", anyRecord),
    readFile: handleMethod("readFile"),
    writeFile: handleMethod("writeFile"),
    appendFile: handleMethod("appendFile"),
    stat: handleMethod("fstat"),
    sync: handleMethod("fsync"),
    truncate: handleMethod("ftruncate"),
    // It waits for what is under way, so only what starts after it comes too late.
    close() {
      $.begin({ $name: "close", $resource: this.$descriptor, $mode: "end" });
      return promising((settle) => later("filehandle.close", "callback", settle));
    },
    createReadStream(options = undefined) {
      return new fileReaderClass(this, options);
    },
    createWriteStream(options = undefined) {
      return new fileWriterClass(this, options);
    },
  },
  "FileHandle",
);

function fileExists(path) {
  const resource = isMissing(path) ? undefined : resourceOf(path);
  const known = existenceOf(resource);
  if (resource !== undefined) endOperation(beginOperation("access", [path], true), false);
  // Code that is not analysed may have made it.
  return known === true ? true : $.opaque(OUTSIDE, $.anyOf(true, false));
}

/** @type {Record<string, any>} */
const fsMembers = {
  existsSync: fileExists,
  exists: (path, callback) => operateLater("access", [path], (error) => callback(error === null)),
  watch(_path, ...values) {
    const watcher = new eventEmitter();
    describeEmitter(watcher, "a watcher", "change close", "error");
    const onChange = callbackAmong(values);
    if (onChange !== undefined) addListener(watcher, "change", onChange);
    const alive = keepAlive(watcher);
    const change = later(watcher, "change", () => (startOwnRoot(), fire(watcher, "change", [anyText(), anyText()])));
    watcher.close = () => (cancel(alive), cancel(change), nextTick(() => fireLast(watcher, "close")));
    watcher.ref = watcher.unref = () => watcher;
    return watcher;
  },
};

{
  const promises = {};
  forEachOf($.ownKeys(fileOperations), (name) => {
    fsMembers[`${name}Sync`] = (...values) => endOperation(beginOperation(name, values, true), $.isCaught());
    fsMembers[name] = (...values) => {
      const given = values[values.length - 1];
      const callback = $.isUntracked(given) || typeof given === "function" ? given : undefined;
      if (callback === undefined && name !== "close") {
        throw nodeError("ERR_INVALID_ARG_TYPE", 'The "cb" argument must be of type function', "TypeError");
      }
      const hasBuffer = name === "read" || name === "write";
      operateLater(name, values, (error, result) => {
        if (error !== null) callback?.(error);
        else callback?.(null, result, hasBuffer ? anyRecord() : undefined);
      });
    };
    if (!$.hasToken(nodeNames["fs/promises"][0], name)) return;
    promises[name] = (...values) => operateWithPromise(name, values, name === "open" ? newFileHandle : undefined);
  });
  fsMembers.read.$promised = (...values) => operateWithPromise("read", values, anyRecord);
  fsMembers.write.$promised = (...values) => operateWithPromise("write", values, anyRecord);
  fsMembers.realpath.native = fsMembers.realpath;
  fsMembers.realpathSync.native = fsMembers.realpathSync;
  fsMembers.promises = defineModule("fs/promises", promises);
}
