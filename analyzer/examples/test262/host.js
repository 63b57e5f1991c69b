// The host that Test262 asks for: a model that takes the browser's place. A path passes unless `runUnit` throws.

/* global $, defineGlobal, runJobs, describeValue */
/* exported runUnit, importMeta */

defineGlobal("print", (text) => $.trace(text));

defineGlobal("$262", {
  global: $.global(),
  evalScript: (text) => $.evaluate(text),
  expectDone() {
    const page = $.page();
    page.$awaitsDone = true;
    defineGlobal("$DONE", (error) => {
      if (error) page.$failure ??= error;
      page.$awaitsDone = false;
    });
  },
  /** @param {string} name */
  expectError(name) {
    $.page().$expectedError = name;
  },
});

/** @type {Hooks["runUnit"]} */
function runUnit() {
  const page = $.page();
  try {
    // A module with a top-level `await` gives a promise. Other rejections are no failure here.
    const result = $.call($.entry().$callee, $.entry().$this);
    runJobs();
    if ($.entry().$this === undefined && result?.$state === "rejected") throw result.$settlement.$result;
  } catch (error) {
    if (page.$expectedError !== undefined && error?.constructor.name === page.$expectedError) return;
    throw error;
  }
  if (page.$expectedError !== undefined) throw `${describeValue(page.$expectedError)} was not thrown`;
  if (page.$failure !== undefined) throw page.$failure;
  if (page.$awaitsDone) throw "$DONE was not called";
}

/** @type {Hooks["importMeta"]} */
function importMeta() {
  return ($.page().$meta ??= $.create(null));
}
