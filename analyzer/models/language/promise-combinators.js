// `Promise.all`, `allSettled`, `any` and `race`.

/**
 * Calls `subscribe` for each item, with a function that records the item's outcome, and `finish` once all have one.
 * @param {(promise: any, record: (outcome: any) => any, capability: Capability) => void} subscribe
 * @param {(outcomes: any[], capability: Capability) => any} finish
 */
function combinePromises(constructor, iterable, subscribe, finish) {
  if ($.isOpaque(iterable)) return promiseResolve(constructor, opaqueResult());
  const capability = newCapability(constructor);
  const outcomes = [];
  let remaining = 1;
  const countDown = () => (--remaining === 0 ? finish(outcomes, capability) : undefined);
  try {
    const resolve = requireCallable(constructor.resolve);
    visitRemaining(iterate(iterable), (item) => {
      const index = outcomes.length;
      $.define(outcomes, index, undefined, PLAIN);
      const promise = $.call(resolve, constructor, item);
      let recorded = false;
      const record = anonymous((outcome) => {
        if (recorded) return undefined;
        recorded = true;
        $.define(outcomes, index, outcome, PLAIN);
        return countDown();
      });
      remaining++;
      subscribe(promise, record, capability);
    });
    countDown();
  } catch (error) {
    rejectCapability(capability, error);
  }
  return capability.$promise;
}

/** @param {any[]} outcomes @param {Capability} capability */
function fulfilWithOutcomes(outcomes, capability) {
  return $.call(capability.$resolve, undefined, outcomes);
}

/** @param {any[]} errors @param {Capability} capability */
function rejectWithOutcomes(errors, capability) {
  const error = newError("AggregateError", "All promises were rejected");
  $.define(error, "errors", errors, HIDDEN);
  return $.call(capability.$reject, undefined, error);
}

defineMembers(promiseConstructor, {
  all(iterable) {
    const subscribe = (promise, record, capability) => promise.then(record, capability.$reject);
    return combinePromises(this, iterable, subscribe, fulfilWithOutcomes);
  },
  allSettled(iterable) {
    const subscribe = (promise, record) =>
      promise.then(
        (value) => record({ status: "fulfilled", value }),
        (reason) => record({ status: "rejected", reason }),
      );
    return combinePromises(this, iterable, subscribe, fulfilWithOutcomes);
  },
  any(iterable) {
    const subscribe = (promise, record, capability) => promise.then(capability.$resolve, record);
    return combinePromises(this, iterable, subscribe, rejectWithOutcomes);
  },
  race(iterable) {
    const subscribe = (promise, _record, capability) => promise.then(capability.$resolve, capability.$reject);
    return combinePromises(this, iterable, subscribe, () => undefined);
  },
});
