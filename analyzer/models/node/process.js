// `process`, and `os`.

const PROCESS_EVENTS = `${USUAL_SURPRISES} SIGBREAK SIGWINCH SIGPIPE SIGALRM SIGCHLD SIGCONT SIGTSTP SIGABRT message
  disconnect warning worker`;
/** These come only where something else has gone wrong, so listening is a precaution. */
const PROCESS_PRECAUTIONS = `uncaughtException unhandledRejection uncaughtExceptionMonitor rejectionHandled
  multipleResolves exit beforeExit`;

/** @param {string} noun */
function standardOutput(noun) {
  const stream = new writableClass();
  describeEmitter(stream, noun, "pipe unpipe", "resize");
  stream.$precautions = "drain close finish";
  stream.$isStandard = true;
  stream.write = (chunk, encoding, callback) => {
    $.use(chunk);
    const onWritten = callbackAmong([encoding, callback]);
    if (onWritten !== undefined) nextTick(onWritten);
    return true;
  };
  $.open(stream, OUTSIDE);
  return stream;
}

function standardInput() {
  const stream = new readableClass();
  describeEmitter(stream, "standard input", `${READABLE_EVENTS} close`, "error keypress");
  stream._read = () => awaitChunk(stream);
  stream._destroy = (error, callback) => (cancel(stream.$reader), callback(error));
  $.open(stream, OUTSIDE);
  return stream;
}

{
  const process = new eventEmitter();
  describeEmitter(process, "the process", "", PROCESS_EVENTS);
  process.$precautions = PROCESS_PRECAUTIONS;
  const members = {
    version: "v20.20.2",
    versions: { node: "20.20.2", v8: "11.3.244.8" },
    pid: anyCount(),
    exitCode: undefined,
    stdin: standardInput(),
    stdout: standardOutput("standard output"),
    stderr: standardOutput("standard error"),
    cwd: () => $.page().$workingFolder,
    exit: (code = 0) => exitProcess(code),
    abort: () => $.exit(),
    nextTick(callback, ...values) {
      $.use(callback);
      nextTick(() => $.apply(callback, undefined, values));
    },
    getBuiltinModule: (name) => coreModule($.replace(`${name}`, "node:", "")),
    [symbols.toStringTag]: "process",
  };
  // As they load, packages probe their surroundings at length, mostly for colours and debugging. They find them plain.
  const surroundings = {
    argv: [anyRecord(), ["node", "main.js"]],
    env: [anyRecord(), {}],
    platform: [anyText(), "linux"],
  };
  forEachOf($.ownKeys(surroundings), (name) => {
    const views = surroundings[name];
    const read = () => views[$.page().$isLoadingAPackage ? 1 : 0];
    $.define(process, name, read, ACCESSOR | ENUMERABLE | CONFIGURABLE, () => undefined);
  });
  defineGlobal("process", defineModule("process", members, process));
  // A child process has it.
  process.send = $.opaque(OUTSIDE);
  $.open(members.versions, OUTSIDE);
}

defineModule("os", { EOL: "\n", tmpdir: () => "/tmp" });
coreModules.console = $.global().console;
defineGlobal("fetch", () => promiseOfAnything("fetch"));
