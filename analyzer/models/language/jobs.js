// The queue of promise jobs, and the rejections that nothing has handled.
//
// Paths that have queued different things get joined. An array or a linked list would then mix up its entries, and
// run each once for every position that it may have. So a queue is an object with one symbol for each entry. A join
// keeps these apart, each as a property that may be missing.

const endOfRound = $.symbol("end of round");
const jobQueue = newQueue();
const rejectionQueue = newQueue();

function newQueue() {
  return $.create(null);
}

/** @param {object} entry */
function enqueue(queue, entry) {
  queue[$.symbol(undefined)] = entry;
}

/**
 * Takes out the oldest entry and calls `visit(entry, argument)`, until none is left. It goes in rounds, so that when
 * the outer loop is widened, each pass still visits every entry that may be there.
 * @param {any} [argument]
 */
function drainQueue(queue, visit, argument) {
  while ($.ownKeys(queue).length > 0) {
    let visited = false;
    queue[endOfRound] = undefined;
    // No paths meet between the test and the removal, so the key is a constant.
    for (let key; (key = $.ownKeys(queue)[0]) !== endOfRound; ) {
      // A nested call has emptied the queue.
      if (key === undefined) return;
      const entry = queue[key];
      $.remove(queue, key);
      if (entry === undefined) continue;
      visited = true;
      visit(entry, argument);
    }
    $.remove(queue, endOfRound);
    if (!visited) return;
  }
}

/**
 * Queues the call `job(first, second)`.
 * @param {(first?: any, second?: any) => void} job
 * @param {any} [first]
 * @param {any} [second]
 */
function enqueueJob(job, first, second) {
  enqueue(jobQueue, { $job: job, $first: first, $second: second });
}

/**
 * Queues a job of which no execution has two waiting, such as the rest of one async call. Joined paths that have
 * each queued it then share one entry, and it runs once for them all.
 * @param {symbol} key
 */
function enqueueJobAs(key, job, first, second) {
  if (!$.isKnown(key)) return enqueueJob(job, first, second);
  $.remove(jobQueue, key);
  jobQueue[key] = { $job: job, $first: first, $second: second };
}

/** Runs jobs until none is left. If one throws, the others stay in the queue. */
function runJobs() {
  drainQueue(jobQueue, runJob);
}

function runJob(entry) {
  $.call(entry.$job, undefined, entry.$first, entry.$second);
}

/** Notes a promise that was rejected while it had no handler. */
function trackRejection(promise, reason) {
  enqueue(rejectionQueue, { $promise: promise, $reason: reason });
}

/** Reports the first rejected promise that still has no handler, which ends the path. Call it after `runJobs`. */
function reportRejections() {
  drainQueue(rejectionQueue, reportRejection);
}

function reportRejection(entry) {
  if (!entry.$promise.$handled) $.uncaught(entry.$reason, true);
}
