// Promises. One has a `$state` ("pending", "fulfilled", "rejected", or "unknown" if it was recorded), a queue of
// `$reactions`, and `$handled` once it has had a reaction. A settled one has a `$settlement`, which holds the
// `$result` together with `$rejected`, so that a join does not mix a value with a reason.

/** A pending promise. Settle it with `resolvePromise` or `rejectPromise`. */
function newPromise(prototype = promisePrototype) {
  const promise = $.create(prototype);
  promise.$class = "Promise";
  promise.$state = "pending";
  promise.$reactions = newQueue();
  return promise;
}

/** `Promise.resolve(value)`. */
function resolvedPromise(value) {
  return promiseResolve(promiseConstructor, value);
}

/** `Promise.reject(reason)`. */
function rejectedPromise(reason) {
  const promise = newPromise();
  rejectPromise(promise, reason);
  return promise;
}

/** @param {"fulfilled" | "rejected"} state */
function settlePromise(promise, state, result) {
  const settlement = { $rejected: state === "rejected", $result: result };
  promise.$state = state;
  promise.$settlement = settlement;
  drainQueue(promise.$reactions, triggerReaction, settlement);
}

/** @param {Reaction} reaction */
function triggerReaction(reaction, settlement) {
  enqueueJobAs(reaction.$key, reaction.$job, settlement, reaction.$argument);
}

function rejectPromise(promise, reason) {
  if (!promise.$handled) trackRejection(promise, reason);
  settlePromise(promise, "rejected", reason);
}

/** Fulfils the promise, or makes it follow a thenable. An opaque value gives an opaque result either way. */
function resolvePromise(promise, resolution) {
  if ($.isOpaque(resolution) || !$.isObject(resolution)) return settlePromise(promise, "fulfilled", resolution);
  if (resolution === promise) return rejectPromise(promise, typeError("Chaining cycle detected for promise"));
  let then;
  try {
    then = resolution.then;
  } catch (error) {
    return rejectPromise(promise, error);
  }
  if ($.isOpaque(then) || typeof then !== "function") return settlePromise(promise, "fulfilled", resolution);
  followThenable(promise, then, resolution);
}

/** A function of its own, so that the job captures these values as the tests above have narrowed them. */
function followThenable(promise, then, thenable) {
  enqueueJob(() => runExecutor(promise, then, thenable));
}

/** Calls a function with a new pair of resolving functions, and rejects the promise with what it throws. */
function runExecutor(promise, executor, receiver) {
  const { $resolve: resolve, $reject: reject } = resolvingFunctions(promise);
  try {
    $.call(executor, receiver, resolve, reject);
  } catch (error) {
    reject(error);
  }
}

/** @returns {Capability} */
function resolvingFunctions(promise) {
  let resolved = false;
  return {
    $promise: promise,
    $resolve: anonymous((resolution) => {
      if (resolved) return;
      resolved = true;
      resolvePromise(promise, resolution);
    }),
    $reject: anonymous((reason) => {
      if (resolved) return;
      resolved = true;
      rejectPromise(promise, reason);
    }),
  };
}

/** NewPromiseCapability, with its two functions. @returns {Capability} */
function newCapability(constructor) {
  if ($.isOpaque(constructor) || constructor === promiseConstructor) return resolvingFunctions(newPromise());
  let resolve, reject;
  const executor = anonymous((onResolve, onReject) => {
    if (resolve !== undefined || reject !== undefined) {
      throw typeError("Promise executor has already been invoked with non-undefined arguments");
    }
    resolve = onResolve;
    reject = onReject;
  });
  const promise = $.construct(requireConstructor(constructor), [executor], constructor);
  return { $promise: promise, $resolve: requireCallable(resolve), $reject: requireCallable(reject) };
}

/** A capability whose functions no other code gets to see. @returns {Capability} */
function newPrivateCapability(constructor) {
  return constructor === promiseConstructor ? { $promise: newPromise() } : newCapability(constructor);
}

/** @param {Capability | undefined} capability */
function resolveCapability(capability, value) {
  if (capability === undefined) return;
  if (capability.$resolve === undefined) resolvePromise(capability.$promise, value);
  else $.call(capability.$resolve, undefined, value);
}

/** @param {Capability | undefined} capability */
function rejectCapability(capability, reason) {
  if (capability === undefined) throw reason;
  if (capability.$reject === undefined) rejectPromise(capability.$promise, reason);
  else $.call(capability.$reject, undefined, reason);
}

/** @param {Capability | undefined} capability */
function runReactionHandler(handler, value, capability) {
  if (capability === undefined) return handler(value);
  let result;
  try {
    result = handler(value);
  } catch (error) {
    return rejectCapability(capability, error);
  }
  resolveCapability(capability, result);
}

/**
 * PerformPromiseThen. A handler is a function or undefined. With no capability, what it throws leaves `runJobs`.
 * @param {Capability} [capability]
 */
function whenSettled(promise, onFulfilled, onRejected, capability) {
  const job = (settlement) => {
    if (settlement.$rejected) {
      if (onRejected === undefined) rejectCapability(capability, settlement.$result);
      else runReactionHandler(onRejected, settlement.$result, capability);
    } else if (onFulfilled === undefined) {
      resolveCapability(capability, settlement.$result);
    } else {
      runReactionHandler(onFulfilled, settlement.$result, capability);
    }
  };
  addReaction(promise, { $key: $.symbol(undefined), $job: job });
}

/** @param {Reaction} reaction */
function addReaction(promise, reaction) {
  if (promise.$state === "unknown") {
    const reason = "a promise that was made before the snapshot";
    promise.$state = "pending";
    promise.$reactions = newQueue();
    if (promise.$isFulfilled) settlePromise(promise, "fulfilled", promise.$result);
    else if ($.maybe(reason)) settlePromise(promise, "fulfilled", $.opaque(reason));
  }
  promise.$handled = true;
  const settlement = promise.$settlement;
  if (settlement === undefined) enqueue(promise.$reactions, reaction);
  else triggerReaction(reaction, settlement);
}

/** PromiseResolve. */
function promiseResolve(constructor, value) {
  if (!$.isOpaque(value) && value.$class === "Promise" && value.constructor === constructor) return value;
  const capability = newPrivateCapability(constructor);
  resolveCapability(capability, value);
  return capability.$promise;
}

/** A handler for `whenSettled`, from an argument of `then`. */
function toHandler(value) {
  return $.isUntracked(value) || typeof value === "function" ? value : undefined;
}

const promisePrototype = {};

const promiseConstructor = defineConstructor(
  // As a derived class it has no `this`, so it checks its argument before it reads `new.target.prototype`.
  /** @type {any} */ (
    class Promise extends null {
      constructor(executor) {
        requireCallable(executor);
        const promise = newPromise(prototypeFor(new.target, promisePrototype));
        runExecutor(promise, executor, undefined);
        return promise;
      }
    }
  ),
  promisePrototype,
  {
    then(onFulfilled, onRejected) {
      if (!requireClass(this, "Promise")) return callOpaque(this, this, [onFulfilled, onRejected], undefined);
      const capability = newPrivateCapability(speciesConstructor(this, promiseConstructor));
      whenSettled(this, toHandler(onFulfilled), toHandler(onRejected), capability);
      return capability.$promise;
    },
    catch(onRejected) {
      return this.then(undefined, onRejected);
    },
    finally(onFinally) {
      const constructor = speciesConstructor(requireObject(this), promiseConstructor);
      if (toHandler(onFinally) === undefined) return this.then(onFinally, onFinally);
      return this.then(
        (value) => promiseResolve(constructor, onFinally()).then(() => value),
        (reason) =>
          promiseResolve(constructor, onFinally()).then(() => {
            throw reason;
          }),
      );
    },
  },
  {
    resolve(value) {
      return promiseResolve(requireObject(this), value);
    },
    reject(reason) {
      const capability = newPrivateCapability(this);
      rejectCapability(capability, reason);
      return capability.$promise;
    },
    withResolvers() {
      const capability = newCapability(this);
      return { promise: capability.$promise, resolve: capability.$resolve, reject: capability.$reject };
    },
  },
);
defineTag(promisePrototype, "Promise");
defineSpecies(promiseConstructor);
