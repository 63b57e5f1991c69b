// The queue of promise jobs, and the rejections that nothing has handled. Both live in slots of the page.

/**
 * Queues the call `job(first, second)`.
 * @param {(first?: any, second?: any) => void} job
 * @param {any} [first]
 * @param {any} [second]
 */
function enqueueJob(job, first, second) {
  const page = $.page();
  const entry = { $job: job, $first: first, $second: second };
  if (page.$firstJob === undefined) page.$firstJob = entry;
  else page.$lastJob.$nextJob = entry;
  page.$lastJob = entry;
}

/** Runs jobs until none is left. If one throws, the others stay in the queue. */
function runJobs() {
  const page = $.page();
  while (page.$firstJob !== undefined) {
    const entry = $.split(page.$firstJob);
    page.$firstJob = entry.$nextJob;
    if (entry.$nextJob === undefined) page.$lastJob = undefined;
    $.call(entry.$job, undefined, entry.$first, entry.$second);
  }
}

/** Notes a promise that was rejected while it had no handler. */
function trackRejection(promise) {
  append(($.page().$rejections ??= []), promise);
}

/** Reports the first rejected promise that still has no handler, which ends the path. Call it after `runJobs`. */
function reportRejections() {
  const page = $.page();
  const promises = page.$rejections;
  if (promises === undefined) return;
  page.$rejections = undefined;
  for (let index = 0; index < promises.length; index++) {
    if (!promises[index].$handled) $.uncaught(promises[index].$result, true);
  }
}
