// Generators, async functions and async generators, over the interpreter's coroutines.

/**
 * Defines a constructor such as `GeneratorFunction`, which no global names.
 * @param {string} name
 * @param {string} keywords
 * @param {object} [instancePrototype] What the objects that such functions return inherit from.
 */
function defineFunctionKind(name, keywords, instancePrototype) {
  const constructor = function (...values) {
    return compileFunction(keywords, values, new.target);
  };
  const prototype = definePrototype(`%${name}.prototype%`, functionPrototype, name, {});
  setLength(constructor, 1);
  $.define(constructor, "name", name, CONFIGURABLE);
  $.define(constructor, "prototype", prototype, 0);
  $.setPrototype(constructor, functionConstructor);
  $.define(prototype, "constructor", constructor, CONFIGURABLE);
  intrinsics[`%${name}%`] = constructor;
  if (instancePrototype === undefined) return;
  $.define(prototype, "prototype", instancePrototype, CONFIGURABLE);
  $.define(instancePrototype, "constructor", prototype, CONFIGURABLE);
}

/** Whether it is a generator whose frame is not known: an untracked one, or one that was recorded. */
function isOpaqueGenerator(value, prototype) {
  if ($.isUntracked(value)) return true;
  if (value.$coroutine !== undefined || !$.isObject(value)) return false;
  const parent = $.getPrototype(value);
  return parent !== null && $.getPrototype(parent) === prototype;
}

/** @type {Hooks["startGenerator"]} */
function startGenerator(coroutine, callee) {
  const generator = $.create(prototypeFor(callee, generatorPrototype));
  generator.$class = "Generator";
  generator.$coroutine = coroutine;
  generator.$status = "start";
  return generator;
}

/** @param {0 | 1 | 2} mode */
function resumeGenerator(generator, mode, value) {
  if (isOpaqueGenerator(generator, generatorPrototype)) return $.opaque("a generator whose frame is not known");
  requireClass(generator, "Generator");
  if (generator.$status === "running") throw typeError("Generator is already running");
  if (generator.$status === "start" && mode !== 0) generator.$status = "done";
  if (generator.$status === "done") {
    if (mode === 1) throw value;
    return { value: mode === 2 ? value : undefined, done: true };
  }
  const coroutine = generator.$coroutine;
  let status = "done";
  generator.$status = "running";
  try {
    $.resume(coroutine, mode, value);
    status = coroutine.$state;
    if (status === "done") return { value: $.ownValue(coroutine, "returned"), done: true };
    const yielded = $.ownValue(coroutine, "yielded");
    return status === "delegate" ? yielded : { value: yielded, done: false };
  } finally {
    generator.$status = status;
  }
}

const generatorPrototype = definePrototype("%GeneratorPrototype%", iteratorPrototype, "Generator", {
  next(value) {
    return resumeGenerator(this, 0, value);
  },
  return(value) {
    return resumeGenerator(this, 2, value);
  },
  throw(error) {
    return resumeGenerator(this, 1, error);
  },
});

/** Await: calls `proceed(0, result)` or `proceed(1, reason)`. @param {(mode: 0 | 1, value: any) => void} proceed */
function awaitValue(value, proceed) {
  let promise;
  try {
    promise = promiseResolve(promiseConstructor, value);
  } catch (error) {
    return proceed(1, error);
  }
  whenSettled(
    promise,
    (result) => proceed(0, result),
    (reason) => proceed(1, reason),
  );
}

/** @type {Hooks["startAsync"]} */
function startAsync(start) {
  const promise = newPromise();
  const key = $.symbol(undefined);
  const proceed = (settlement, waiting) => {
    // It runs on a copy. Else a join with a path that did not get here would mix this frame with earlier ones.
    const coroutine = $.copyCoroutine(waiting);
    try {
      if (settlement.$rejected) $.resume(coroutine, 1, settlement.$result);
      else $.resume(coroutine, 0, settlement.$result);
    } catch (error) {
      return rejectPromise(promise, error);
    }
    if (coroutine.$state === "done") return resolvePromise(promise, $.ownValue(coroutine, "returned"));
    let awaited;
    try {
      awaited = promiseResolve(promiseConstructor, $.ownValue(coroutine, "yielded"));
    } catch (error) {
      return proceed({ $rejected: true, $result: error }, coroutine);
    }
    addReaction(awaited, { $key: key, $job: proceed, $argument: coroutine });
  };
  proceed({ $rejected: false }, start);
  return promise;
}

/** @type {Hooks["startAsyncGenerator"]} */
function startAsyncGenerator(coroutine, callee) {
  const generator = $.create(prototypeFor(callee, asyncGeneratorPrototype));
  generator.$class = "AsyncGenerator";
  generator.$coroutine = coroutine;
  generator.$status = "start";
  generator.$requests = [];
  generator.$served = 0;
  return generator;
}

/** @param {0 | 1 | 2} mode */
function requestFromGenerator(generator, mode, value) {
  if (isOpaqueGenerator(generator, asyncGeneratorPrototype)) {
    return resolvedPromise($.opaque("a generator whose frame is not known"));
  }
  if (generator.$class !== "AsyncGenerator") {
    return rejectedPromise(typeError(`${describeValue(generator)} is not an async generator`));
  }
  const promise = newPromise();
  append(generator.$requests, { $mode: mode, $value: value, $promise: promise });
  if (!generator.$busy) serveRequest(generator);
  return promise;
}

/** Starts on the oldest request that has no answer yet. */
function serveRequest(generator) {
  generator.$busy = generator.$served < generator.$requests.length;
  if (!generator.$busy) return;
  const { $mode: mode, $value: value } = generator.$requests[generator.$served];
  if (generator.$status === "start" && mode !== 0) generator.$status = "done";
  if (generator.$status !== "done") runAsyncGenerator(generator, mode, value);
  else if (mode === 2) awaitValue(value, (outcome, result) => answerRequest(generator, outcome, result));
  else answerRequest(generator, mode, mode === 1 ? value : undefined);
}

/** @param {0 | 1 | 2} mode */
function runAsyncGenerator(generator, mode, value) {
  const coroutine = generator.$coroutine;
  try {
    $.resume(coroutine, mode, value);
  } catch (error) {
    generator.$status = "done";
    return answerRequest(generator, 1, error);
  }
  generator.$status = coroutine.$state;
  if (generator.$status === "done") return answerRequest(generator, 0, $.ownValue(coroutine, "returned"));
  const yielded = $.ownValue(coroutine, "yielded");
  if (generator.$status !== "await") answerRequest(generator, 0, yielded);
  else awaitValue(yielded, (outcome, settled) => runAsyncGenerator(generator, outcome, settled));
}

/** @param {0 | 1} outcome 1 to reject it. */
function answerRequest(generator, outcome, value) {
  const promise = generator.$requests[generator.$served++].$promise;
  if (outcome === 1) rejectPromise(promise, value);
  else resolvePromise(promise, { value, done: generator.$status === "done" });
  serveRequest(generator);
}

const asyncGeneratorPrototype = definePrototype("%AsyncGeneratorPrototype%", asyncIteratorPrototype, "AsyncGenerator", {
  next(value) {
    return requestFromGenerator(this, 0, value);
  },
  return(value) {
    return requestFromGenerator(this, 2, value);
  },
  throw(error) {
    return requestFromGenerator(this, 1, error);
  },
});

defineFunctionKind("GeneratorFunction", "function*", generatorPrototype);
defineFunctionKind("AsyncFunction", "async function");
defineFunctionKind("AsyncGeneratorFunction", "async function*", asyncGeneratorPrototype);

/** @type {Hooks["iterateAsync"]} */
function iterateAsync(iterable) {
  if ($.isOpaque(iterable)) return opaqueCursor();
  const method = getMethod(requireCoercible(iterable), symbols.asyncIterator);
  if ($.isUntracked(method)) return opaqueCursor();
  const iterator = method === undefined ? asyncFromSync(iterate(iterable)) : $.call(method, iterable);
  if ($.isUntracked(iterator)) return opaqueCursor();
  return { $done: false, $iterator: iterator, $next: requireObject(iterator).next };
}

/** CreateAsyncFromSyncIterator. @param {Cursor} cursor */
function asyncFromSync(cursor) {
  return {
    next: (...value) => sendAndAwait(cursor, 0, value),
    throw: (...value) => sendAndAwait(cursor, 1, value),
    return: (...value) => sendAndAwait(cursor, 2, value),
  };
}

/** @param {Cursor} cursor @param {0 | 1 | 2} mode @param {any[]} value */
function sendAndAwait(cursor, mode, value) {
  const promise = newPromise();
  try {
    const result = value.length === 0 ? send(cursor, mode) : send(cursor, mode, value[0]);
    if (mode === 2 && cursor.$done) {
      resolvePromise(promise, { value: value[0], done: true });
      return promise;
    }
    checkResult(result);
    const done = !!result.done;
    awaitValue(result.value, (outcome, settled) => {
      if (outcome === 0) return resolvePromise(promise, { value: settled, done });
      if (!done && mode !== 2) closeCursor(cursor, true);
      rejectPromise(promise, settled);
    });
  } catch (error) {
    rejectPromise(promise, error);
  }
  return promise;
}
