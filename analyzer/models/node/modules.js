// Loads CommonJS and ES modules, and starts the program.

const UNLOADED = "the exports of a package that was given up";

/** By the number of a script. A record has the `$module`, and for an ES module its `$scope` and `$evaluation`. */
const moduleRecords = $.create(null);

/** @param {number} script */
function requireFor(script) {
  const require = (specifier) => {
    const link = $.link(script, $.split(specifier));
    if (link.$kind !== "script") return valueOfLink(link, specifier);
    const record = evaluateModule(link.$value);
    return record.$description.$isModule ? namespaceOf(record) : record.$module.exports;
  };
  require.main = moduleRecords[0].$module;
  require.resolve = () => anyText();
  require.cache = require.extensions = anyRecord();
  return require;
}

/** That of anything but a script. */
function valueOfLink({ $kind: kind, $value: value }, specifier) {
  if (kind === "core") return coreModule(value);
  if (kind === "json") return $.parseJson(value);
  if (kind === "opaque") return $.opaque(value);
  const error = nodeError("MODULE_NOT_FOUND", `Cannot find module '${specifier}'`);
  error.$isOfThePlatform = true;
  throw error;
}

/** Runs a module unless it has been started before, and gives its record. @param {number} script */
function evaluateModule(script) {
  const known = moduleRecords[script];
  if (known !== undefined) return known;
  const description = $.describeModule(script);
  const { $path: path } = description;
  const own = { id: path, filename: path, path: folderOf(path), exports: {}, children: [], paths: anyRecord() };
  const record = (moduleRecords[script] = { $script: script, $description: description, $module: own });
  if (!description.$isOfAPackage) knownFiles[path] = knownFiles[folderOf(path)] = true;
  if (script === 0) coreModules.process.mainModule = own;
  if (description.$isModule) {
    evaluateEsModule(record);
    return record;
  }
  const require = requireFor(script);
  defineMembers(own, { require, parent: script === 0 ? null : anyRecord() }, PLAIN);
  const result = runModule(record, own.exports, [own.exports, require, own, path, own.path]);
  // It has failed, or has been undone for its cost.
  if ($.isUntracked(result)) own.exports = $.opaque(UNLOADED);
  return record;
}

/** @param {any[]} values */
function runModule(record, receiver, values) {
  const page = $.page();
  const before = page.$isLoadingAPackage;
  page.$isLoadingAPackage = record.$description.$isOfAPackage;
  try {
    return $.apply($.moduleBody(record.$script), receiver, values);
  } catch (error) {
    // Packages do load, so the fault is with the analysis.
    if (!record.$description.$isOfAPackage) throw error;
    return $.opaque("a package that fails to load");
  } finally {
    page.$isLoadingAPackage = before;
  }
}

function evaluateEsModule(record) {
  const { $script: script, $description: description } = record;
  const waits = [];
  record.$scope = $.moduleScope(script);
  forEachOf(description.$requests, (specifier) => {
    const link = $.link(script, specifier);
    const evaluation = link.$kind === "script" ? evaluateModule(link.$value).$evaluation : undefined;
    if (evaluation !== undefined) append(waits, evaluation);
  });
  const run = () => {
    forEachOf(description.$imports, ({ $specifier: specifier, $imported: name, $slot: slot }) => {
      $.define(record.$scope, slot, importFrom(script, specifier, name), PLAIN);
    });
    const result = runModule(record, undefined, []);
    if (!$.isUntracked(result)) return result;
    forEachOf(description.$exports, (one) => {
      if (one.$slot !== undefined) $.define(record.$scope, one.$slot, $.opaque(UNLOADED), PLAIN);
    });
    return undefined;
  };
  const runAfterWaits = async () => {
    for (let index = 0; index < waits.length; index++) await waits[index];
    await run();
  };
  record.$evaluation = waits.length === 0 ? run() : runAfterWaits();
}

/** @param {number} importer @param {string} specifier @param {string | null} name Null for the namespace. */
function importFrom(importer, specifier, name) {
  const link = $.link(importer, specifier);
  const record = link.$kind === "script" ? evaluateModule(link.$value) : undefined;
  if (record?.$description.$isModule) return name === null ? namespaceOf(record) : namespaceOf(record)[name];
  const exports = record === undefined ? valueOfLink(link, specifier) : record.$module.exports;
  if ($.isUntracked(exports)) return name === null || name === "default" ? exports : exports[name];
  // A compiler takes the `default` of a module that it has made, and Node takes the whole.
  if (name === "default") return exports?.__esModule === true ? $.opaque("a compiled module's default") : exports;
  return name === null ? { default: exports, ...exports } : (exports?.[name] ?? $.opaque("a missing export"));
}

function namespaceOf(record) {
  if (record.$namespace !== undefined) return record.$namespace;
  const namespace = (record.$namespace = $.create(null));
  const define = (name, read) => $.define(namespace, name, read, ACCESSOR | ENUMERABLE);
  const { $exports: exported } = record.$description;
  forEachOf(exported, ({ $name: name, $slot: slot, $specifier: specifier, $imported: imported }) => {
    if (slot !== undefined) return define(name, () => record.$scope[slot]);
    if (name !== undefined) return define(name, () => importFrom(record.$script, specifier, imported));
    const all = importFrom(record.$script, specifier, null);
    if ($.isUntracked(all)) return $.open(namespace, "an export of an opaque module");
    forEachOf($.enumerableKeys(all), (key) => {
      if (key !== "default" && !$.hasOwn(namespace, key)) define(key, () => all[key]);
    });
  });
  return namespace;
}

loadModule = (specifier) => {
  const importer = $.callingScript();
  const load = async () => {
    const link = $.link(importer, $.split(specifier));
    const isNew = link.$kind === "script" && moduleRecords[link.$value] === undefined;
    await (isNew ? promiseOfAnything("import") : undefined);
    if (link.$kind === "script") await evaluateModule(link.$value).$evaluation;
    return importFrom(importer, specifier, null);
  };
  return load();
};

/** @type {Hooks["importMeta"]} */
function importMeta() {
  const record = moduleRecords[$.callingScript()];
  const { filename, path: dirname } = record.$module;
  return (record.$meta ??= { url: `file://${filename}`, filename, dirname, resolve: () => anyText() });
}

/** @type {Hooks["startProgram"]} */
function startProgram() {
  const page = $.page();
  page.$workingFolder = $.entry().$folder;
  page.$queuesEvents = $.entry().$queuesEvents;
  takeTurn(() => {
    const record = evaluateModule(0);
    // Whoever imports the entry can use its exports.
    if (!record.$description.$isModule) return $.expose(record.$module.exports);
    forEachOf(record.$description.$exports, (one) => one.$slot !== undefined && $.expose(record.$scope[one.$slot]));
    // An ES module runs in a job, so its other jobs come before its ticks.
    runJobs();
  });
}

defineModule("module", { createRequire: () => requireFor($.callingScript()) });
fillIn($.global(), "globalThis", HIDDEN);
