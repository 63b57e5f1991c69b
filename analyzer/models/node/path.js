// `path`, as on POSIX. A path that is not known is a term of its parts, so the same parts give the same file.

/** @param {string} path */
function normalizePath(path) {
  if (!$.isKnown(path)) return path;
  const parts = [];
  const isAbsolute = path[0] === "/";
  forEachOf($.splitParts(path, "/"), (part) => {
    if (part === ".." && parts.length > 0 && parts[parts.length - 1] !== "..") parts.length--;
    else if (part !== "" && part !== "." && !(part === ".." && isAbsolute)) append(parts, part);
  });
  const text = joinTexts(parts, "/");
  const end = text !== "" && path[path.length - 1] === "/" ? "/" : "";
  return isAbsolute ? `/${text}${end}` : `${text || "."}${end}`;
}

function requirePath(path) {
  if ($.isOpaque(path) || typeof path === "string") return path;
  $.use(path);
  throw nodeError("ERR_INVALID_ARG_TYPE", 'The "path" argument must be of type string', "TypeError");
}

/** @param {any[]} parts */
function resolvePath(parts) {
  let path = $.page().$workingFolder;
  forEachOf(parts, (part) => {
    const isAbsolute = $.isKnown(requirePath(part)) && part[0] === "/";
    path = isAbsolute ? part : path + "/" + part;
  });
  if (!$.isKnown(path)) return path;
  const normal = normalizePath(path);
  return normal.length > 1 && normal[normal.length - 1] === "/" ? $.slice(normal, 0, -1) : normal;
}

/** @param {string} path */
function folderOf(path) {
  const at = $.lastIndexOf(path, "/", path.length - 2);
  return at < 0 ? "." : $.slice(path, 0, at) || "/";
}

/** @param {string} path */
function nameOf(path) {
  const parts = filterList($.splitParts(path, "/"), (part) => part !== "");
  return parts[parts.length - 1] ?? "";
}

{
  /** @param {(path: string, other: any) => any} work */
  const ofKnown = (work) => (path, other) =>
    $.isKnown(requirePath(path)) && $.isKnown(other) ? work(path, other) : anyText();
  const path = defineModule("path", {
    sep: "/",
    delimiter: ":",
    join(...parts) {
      const given = filterList(parts, (part) => !$.isKnown(requirePath(part)) || part !== "");
      return normalizePath("" + joinTexts(given, "/"));
    },
    resolve: (...parts) => resolvePath(parts),
    normalize: (given) => normalizePath(requirePath(given)),
    isAbsolute: (given) => requirePath(given)[0] === "/",
    dirname: ofKnown(folderOf),
    basename: ofKnown((given, ending) => {
      const name = nameOf(given);
      return ending && name !== ending && $.endsWith(name, ending, Infinity) ? $.slice(name, 0, -ending.length) : name;
    }),
    extname: ofKnown((given) => {
      const at = $.lastIndexOf(nameOf(given), ".", Infinity);
      return at > 0 ? $.slice(nameOf(given), at, Infinity) : "";
    }),
  });
  coreModules["path/posix"] = path.posix = path;
  defineModule("url", {
    fileURLToPath: (url) => ($.isKnown(url) && typeof url === "string" ? $.replace(url, "file://", "") : anyText()),
  });
}
