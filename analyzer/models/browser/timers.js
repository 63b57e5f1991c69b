// Timers, frames and other tasks. Those of the current run have a `$due` time, counted from its start.

/** How many tasks may follow one unit's call. */
const MAX_TASKS = 8;
const MAX_TASKS_OF_AN_ACTION = 80;

/** The least delay of a timer that keeps setting itself, as in the HTML standard. */
const SHORTEST_REPEAT = 4;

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
  const least = page.$isInTask && kind !== "task" ? SHORTEST_REPEAT : 0;
  const wait = !$.isKnown(delay) ? USUAL_DELAY : delay > least ? delay : least;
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
  if (isCode) $.sink("code", kind === "interval" ? "setInterval" : "setTimeout", code);
  else $.listen(undefined, "timer", handler, false);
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

/** Makes tasks of the timers that were pending in the browser, and forgets the tasks that are over. */
function adoptRecordedTimers() {
  const page = $.page();
  let last = page.$lastTask;
  while ($.isKnown(last) && last?.$isOver === true) last = last.$previous;
  for (let task = last; $.isKnown(task) && task !== undefined; task = task.$previous) {
    while ($.isKnown(task.$previous) && task.$previous?.$isOver === true) task.$previous = task.$previous.$previous;
  }
  forEachOf(page.$timers, (timer) => {
    if (timer.$kind === "frame") timer.$arguments = [frameTime()];
    last = { $timer: timer, $due: timer.$dueIn, $previous: last };
  });
  page.$lastTask = last;
  if (page.$timers.length > 0) page.$timers = [];
}

/** Moves the clock on, and runs all that becomes due. @param {number} duration */
function passTime(duration) {
  const page = $.page();
  const end = (page.$elapsed ?? 0) + duration;
  /** @param {number} time */
  const moveTo = (time) => {
    const passed = $.max(time - (page.$elapsed ?? 0), 0);
    page.$now = (page.$now ?? DEFAULT_TIME) + passed;
    page.$elapsed = (page.$elapsed ?? 0) + passed;
  };
  for (let count = 0; !page.$isLeaving; count++) {
    const task = $.split(nextTask(true));
    if (!$.isKnown(task) || task === undefined || task.$due > end) break;
    $.assume(count < MAX_TASKS_OF_AN_ACTION);
    const timer = task.$timer;
    moveTo(task.$due);
    if (timer.$kind === "interval") task.$due += $.max(timer.$delay, SHORTEST_REPEAT);
    else task.$isOver = true;
    page.$isInTask = true;
    runToCompletion(timer.$callback, timer.$kind === "frame" ? undefined : $.global(), timer.$arguments);
  }
  page.$isInTask = false;
  moveTo(end);
}

function frameTime() {
  return $.opaque("the time of an animation frame", $.anyNumber(0));
}

function requestFrame(callback) {
  return schedule("frame", requireCallable(callback), FRAME_TIME, [frameTime()]);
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

defineInterface("Performance", "EventTarget", {
  now() {
    // A framework reads it at each turn, to schedule and to profile, and each guess about it would be a fork.
    if ($.isCalledByLibrary()) return ($.global().$uptime ?? 0) + ($.page().$elapsed ?? 0);
    return $.opaque("the time since the page loaded", $.anyNumber(0));
  },
});
