// The event loop. Each task is a turn of its own, and the analysis chooses among those that can run next.

/** How many chunks, and how many clients, the outside sends. */
const MOST_FROM_OUTSIDE = 2;

const tickQueue = newQueue();

/**
 * @param {any} source An emitter, or the name of a call.
 * @param {string} event
 * @param {() => void} work
 * @returns {Task}
 */
function newTask(source, event, work) {
  const cause = $.entry().$task;
  const isEmitter = $.isObject(source);
  return {
    $work: work,
    $event: event,
    $source: isEmitter ? (source.$noun ?? "an emitter") : source,
    $origin: isEmitter ? source.$origin : $.origin(),
    $lane: "io",
    $holds: true,
    $root: $.entry().$root,
    $due: cause?.$due ?? 0,
    $isPunctual: false,
  };
}

/** Has the loop do some work at a time of its own choosing. @param {string} event @param {() => void} work */
function later(source, event, work) {
  const task = newTask(source, event, work);
  $.schedule(task);
  return task;
}

/** The same for a rare event, which does not keep the process alive. @param {string} event @param {() => void} work */
function perhaps(source, event, work) {
  const task = newTask(source, event, () => {
    $.page().$surprise = "event";
    work();
  });
  task.$lane = "surprise";
  task.$holds = false;
  $.schedule(task);
  return task;
}

/** Keeps the process alive until it is cancelled. */
function keepAlive(source) {
  const task = newTask(source, "idle", () => undefined);
  task.$lane = "idle";
  $.schedule(task);
  return task;
}

/** @param {Task | undefined} task */
function cancel(task) {
  if (task !== undefined) $.unschedule(task);
}

/** What this turn brings about from here on is the work of a new connection, tick or signal. */
function startOwnRoot() {
  $.entry().$root = $.entry().$task;
}

/** Forks into a path for each answer, and keeps the two apart. */
function either() {
  if (!$.maybe("what the outside does")) return false;
  $.diverge();
  return true;
}

/** Forks, if the path has had no surprise yet, and says whether it has this one. @param {"event" | "failure"} kind */
function isSurprised(kind) {
  if ($.page().$surprise !== undefined || !either()) return false;
  $.page().$surprise = kind;
  return true;
}

/**
 * Whether an operation fails. At most one does on a path.
 * @param {boolean} isProbable If not, no alarm that needs the failure is `likely`.
 */
function fails(isProbable) {
  if (!isSurprised("failure")) return false;
  if (!isProbable) $.doubt();
  return true;
}

/** @param {() => void} work */
function nextTick(work) {
  enqueue(tickQueue, { $work: work });
}

/** @param {boolean} isRejection */
function reportUncaught(error, isRejection) {
  const process = coreModules.process;
  if (isRejection && fire(process, "unhandledRejection", [error, anyRecord()])) return;
  if (fire(process, "uncaughtException", [error, isRejection ? "unhandledRejection" : "uncaughtException"])) return;
  if (!$.isUntracked(error) && error?.$isOfThePlatform === true) $.doubt();
  $.uncaught(error, isRejection);
}

function runGuarded(entry) {
  try {
    $.call(entry.$work, undefined);
  } catch (error) {
    reportUncaught(error, false);
  }
}

function reportIfUnhandled(entry) {
  if (!entry.$promise.$handled) reportUncaught(entry.$reason, true);
}

/** Runs ticks, and then jobs, until neither are left. */
function runTicksAndJobs() {
  do {
    drainQueue(tickQueue, runGuarded);
    runGuarded({ $work: runJobs });
    if ($.ownKeys(tickQueue).length === 0) drainQueue(rejectionQueue, reportIfUnhandled);
  } while ($.ownKeys(tickQueue).length > 0);
}

function exitProcess(code) {
  const page = $.page();
  if (!page.$isExiting) {
    page.$isExiting = true;
    fire(coreModules.process, "exit", [code]);
  }
  $.exit();
}

/** Does some work as a whole turn. @param {() => void} work */
function takeTurn(work) {
  runGuarded({ $work: work });
  runTicksAndJobs();
  if (!$.isIdle()) return;
  runGuarded({ $work: () => fire(coreModules.process, "beforeExit", [0]) });
  runTicksAndJobs();
  if ($.isIdle()) runGuarded({ $work: () => exitProcess(0) });
}

/** @type {Hooks["runTurn"]} */
function runTurn() {
  const task = $.entry().$task;
  $.entry().$root = task.$root;
  $.unschedule(task);
  takeTurn(task.$work);
}
