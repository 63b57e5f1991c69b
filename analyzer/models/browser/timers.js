// Timers, frames and other tasks. Those of the current run have a `$due` time, counted from its start.

/** How many tasks may follow one unit's call. */
const MAX_TASKS = 8;

/** How often one interval, or one function that asks for frames, is run. */
const MAX_REPEATS = 2;

/** Above the id of any recorded timer, also of those that have fired. */
const FIRST_TIMER_ID = 1e6;

const FRAME_TIME = 16;

/** Stands for a delay that is not known. */
const USUAL_DELAY = 1000;

/** @param {"timeout" | "interval" | "frame" | "task"} kind @param {any[]} values */
function schedule(kind, callback, delay, values) {
  const page = $.page();
  const wait = !$.isKnown(delay) ? USUAL_DELAY : delay > 0 ? delay : 0;
  const id = kind === "task" ? undefined : (page.$lastTimerId = (page.$lastTimerId ?? FIRST_TIMER_ID) + 1);
  const timer = { $id: id, $kind: kind, $callback: callback, $arguments: values, $delay: wait, $runs: 0 };
  timer.$isDelayKnown = $.isKnown(delay);
  // A list that is linked through slots survives a join better than an array does.
  page.$lastTask = { $timer: timer, $due: (page.$elapsed ?? 0) + wait, $previous: page.$lastTask };
  return id;
}

/** Queues work of the browser's own. @param {() => void} task */
function queueTask(task, delay = 0) {
  schedule("task", task, delay, []);
}

/** @param {(task: any) => void} visit */
function visitTasks(visit) {
  for (let next = $.page().$lastTask; ; ) {
    // Paths meet at the head of a loop, so a task is a constant only if it is split after that.
    const task = $.split(next);
    if (!$.isKnown(task) || task === undefined) return;
    next = task.$previous;
    if (!task.$isOver) visit(task);
  }
}

/** @param {boolean} isFrame */
function cancelTimer(given, isFrame) {
  if (isMissing(given)) return;
  const id = +given;
  const isWanted = (timer) => timer.$id === id && (timer.$kind === "frame") === isFrame;
  // A timer that an opaque id may name is better not run.
  visitTasks((task) => {
    if ($.isOpaque(id) ? task.$timer.$kind !== "task" : isWanted(task.$timer)) task.$isOver = true;
  });
  const page = $.page();
  if ($.isKnown(id) && id < FIRST_TIMER_ID && $.isKnown(page.$timers.length)) {
    page.$timers = filterList(page.$timers, (timer) => !$.isKnown(timer) || !isWanted(timer));
  }
}

/** @param {"timeout" | "interval"} kind @param {any[]} values */
function setTimer(kind, handler, delay, values) {
  const isCode = !$.isOpaque(handler) && typeof handler !== "function";
  if (isCode && typeof handler !== "string") $.badArgument(handler, `gets ${describeValue(handler)} as its callback`);
  const code = isCode ? `${handler}` : "";
  const evaluate = () => $.evaluate(code);
  evaluate.$code = code;
  return schedule(kind, isCode ? evaluate : handler, $.split(delay | 0), values);
}

/** The task of this run that is due first, else undefined. @param {boolean} withTimers */
function nextTask(withTimers) {
  let first;
  visitTasks((task) => {
    if (!withTimers && task.$timer.$kind !== "task") return;
    if (first === undefined || task.$due <= first.$due) first = task;
  });
  return first;
}

/** Runs a callback, then the jobs that it leaves. What nothing handles ends the path. @param {any[]} values */
function runToCompletion(callback, receiver, values) {
  try {
    $.apply(callback, receiver, values);
    runJobs();
  } catch (error) {
    $.uncaught(error, false);
  }
  reportRejections();
}

/** Runs the tasks that this run has scheduled, in order of time. @param {boolean} withTimers */
function runTasks(withTimers) {
  const page = $.page();
  let frames = 0;
  for (let count = 0; count < MAX_TASKS && !page.$isLeaving; count++) {
    const task = $.split(nextTask(withTimers));
    if (!$.isKnown(task) || task === undefined) return;
    const timer = task.$timer;
    const kind = timer.$kind;
    page.$elapsed = task.$due;
    // Tasks that would come after a repeat that is left out could meet a state that never occurs.
    if ((kind === "frame" ? frames++ : timer.$runs++) === MAX_REPEATS) return;
    if (kind === "interval") task.$due += timer.$delay;
    else task.$isOver = true;
    runToCompletion(timer.$callback, kind === "frame" ? undefined : $.global(), timer.$arguments);
  }
}

function requestFrame(callback) {
  const time = $.opaque("the time of an animation frame", $.anyNumber(0));
  return schedule("frame", requireCallable(callback), FRAME_TIME, [time]);
}

extendInterfaces("Window", {
  setTimeout(handler, delay = 0, ...values) {
    return setTimer("timeout", handler, delay, values);
  },
  setInterval(handler, delay = 0, ...values) {
    return setTimer("interval", handler, delay, values);
  },
  clearTimeout(id = undefined) {
    cancelTimer(id, false);
  },
  clearInterval(id = undefined) {
    cancelTimer(id, false);
  },
  requestAnimationFrame(callback) {
    return requestFrame(callback);
  },
  webkitRequestAnimationFrame(callback) {
    return requestFrame(callback);
  },
  cancelAnimationFrame(id) {
    cancelTimer(id, true);
  },
  webkitCancelAnimationFrame(id) {
    cancelTimer(id, true);
  },
  queueMicrotask(callback) {
    requireCallable(callback);
    enqueueJob(() => callback());
  },
});
