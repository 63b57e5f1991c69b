// The operations on files, and what the program itself has told of which files exist. Contents are opaque.

/**
 * For each operation: what it does to its first arguments, and its result. `test` is a read that asks whether a file
 * is there, and `open` goes by the flags.
 * @type {Record<string, { modes: string, result?: (values: any[]) => any }>}
 */
const fileOperations = {
  readFile: { modes: "read", result: anyChunk },
  readlink: { modes: "read", result: anyText },
  realpath: { modes: "read", result: anyText },
  stat: { modes: "read", result: anyRecord },
  lstat: { modes: "read", result: anyRecord },
  access: { modes: "test" },
  readdir: { modes: "list", result: () => [anyChunk(), anyChunk()] },
  writeFile: { modes: "write" },
  appendFile: { modes: "write" },
  truncate: { modes: "write" },
  chmod: { modes: "read" },
  utimes: { modes: "read" },
  mkdir: { modes: "make" },
  mkdtemp: { modes: "", result: (values) => makeFreshFolder(values[0]) },
  unlink: { modes: "remove" },
  rm: { modes: "remove" },
  rmdir: { modes: "remove" },
  rename: { modes: "remove write" },
  copyFile: { modes: "read write" },
  cp: { modes: "read write" },
  link: { modes: "read write" },
  open: { modes: "open", result: anyCount },
  close: { modes: "close" },
  read: { modes: "read", result: anyCount },
  write: { modes: "write", result: anyCount },
  writev: { modes: "write", result: anyCount },
  fstat: { modes: "read", result: anyRecord },
  fsync: { modes: "read" },
  fdatasync: { modes: "read" },
  ftruncate: { modes: "write" },
};

/** By path: true or false, "sought" once the program has asked, and "fresh" for a folder that starts empty. */
const knownFiles = $.create(null);

function makeFreshFolder(prefix) {
  if (!$.isKnown(prefix)) return anyText();
  const path = `${prefix}${$.padStart($.origin(), 6, "0")}`;
  knownFiles[resolvePath([path])] = "fresh";
  return path;
}

/** A known path in one spelling. Anything else goes by its identity. */
function resourceOf(given) {
  if (isOptions(given) && given.$descriptor !== undefined) return given.$descriptor;
  if (!$.isOpaque(given) && !$.isObject(given) && typeof given !== "number") requirePath(given);
  return $.isKnown(given) && typeof given === "string" ? resolvePath([given]) : given;
}

function isKnownPath(resource) {
  return $.isKnown(resource) && typeof resource === "string";
}

/** True, false, or undefined if that is not known. */
function existenceOf(resource) {
  if (!isKnownPath(resource)) return undefined;
  const own = knownFiles[resource];
  if (own !== undefined) return own === "sought" ? undefined : own !== false;
  return knownFiles[folderOf(resource)] === "fresh" ? false : undefined;
}

/** Whether the program has no reason to count on the file. */
function isUnwritten(resource) {
  return isKnownPath(resource) && !knownFiles[resource];
}

/** @param {any} mode @param {any[]} values @returns {FileAccess["$mode"]} */
function plainMode(mode, values) {
  if (mode !== "open") return mode === "test" ? "read" : mode;
  const flags = isOptions(values[1]) ? optionOf(values[1], "flags") : values[1];
  return $.isKnown(flags) && typeof flags === "string" && $.includes("wa", flags[0], 0) ? "write" : "read";
}

/** Starts an operation. @param {string} name @param {any[]} values @param {boolean} isSynchronous */
function beginOperation(name, values, isSynchronous) {
  const { modes, result } = fileOperations[name];
  const owner = {};
  const operation = { $values: values, $result: result, $accesses: [], $mayLack: false };
  if (name === "writeFile" || name === "appendFile" || name === "write") $.use(values[1]);
  forEachOf(modes === "" ? [] : $.splitParts(modes, " "), (given, index) => {
    const resource = resourceOf(values[index]);
    const mode = plainMode(given, values);
    const isForced = mode === "remove" && optionOf(values[1], "force", false);
    const needsIt = (mode === "read" || mode === "list" || mode === "remove") && !isForced;
    const isPath = !$.hasToken("read write writev close fstat fsync fdatasync ftruncate", name);
    operation.$mayLack ||= needsIt && isPath && existenceOf(resource) !== true;
    const isGuarded = given === "test" || (isSynchronous && $.isCaught());
    const isUnknown = isUnwritten(resource);
    const isLone = mode === "make" && !optionOf(values[1], "recursive", false);
    if (given === "test" && isUnknown) knownFiles[resource] = "sought";
    /** @type {FileAccess} */
    const access = {
      $name: isSynchronous ? `${name}Sync` : name,
      $resource: resource,
      $mode: mode,
      $owner: owner,
      $isBlind: isLone || (needsIt && isUnknown && !isGuarded),
      $isSynchronous: isSynchronous && mode !== "close",
    };
    // Writes at given positions may overlap, as reads may.
    if (name === "write" && isPositioned(values)) access.$mode = "read";
    // At the exit nothing else runs any more.
    const token = $.page().$isExiting ? undefined : $.begin(access);
    append(operation.$accesses, { $resource: resource, $mode: mode, $token: token });
  });
  return operation;
}

/** @param {any[]} values Those of `fs.write`. */
function isPositioned(values) {
  const isNumber = (value) => $.isOpaque(value) || typeof value === "number";
  return isNumber(values[4]) || (typeof values[1] === "string" && isNumber(values[2]));
}

/** Ends it, and gives its result or throws. @param {boolean} mayFail */
function endOperation(operation, mayFail) {
  forEachOf(operation.$accesses, (access) => {
    if (access.$mode !== "close") $.finish(access.$token);
  });
  if (mayFail && fails(operation.$mayLack)) throw systemError(operation.$mayLack ? "ENOENT" : anyText());
  forEachOf(operation.$accesses, ({ $resource: resource, $mode: mode }) => {
    if (!isKnownPath(resource) || mode === "read" || mode === "list") return;
    if (mode !== "remove") return void (knownFiles[resource] = knownFiles[resource] === "fresh" ? "fresh" : true);
    forEachOf($.ownKeys(knownFiles), (path) => {
      if ($.startsWith(path, `${resource}/`, 0)) knownFiles[path] = false;
    });
    knownFiles[resource] = false;
  });
  return operation.$result?.(operation.$values);
}

/** Runs it in the background, and calls `callback(error, result)`. @param {string} name @param {any[]} values */
function operateLater(name, values, callback) {
  const operation = beginOperation(name, values, false);
  later(`fs.${name}`, "callback", () => {
    let result;
    try {
      result = endOperation(operation, true);
    } catch (error) {
      return callback(error);
    }
    callback(null, result);
  });
}
