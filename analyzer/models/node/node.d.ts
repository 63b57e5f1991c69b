// What the interpreter offers to the models of Node.js alone.

/** Stands for a row of the ledger. */
type Token = string;

/** Work that the event loop will do in a turn of its own. */
interface Task {
  $work: () => void;
  /** What a finding's steps call it: `data` on `a socket`. */
  $event: string;
  $source: string;
  $origin: Token;
  /**
   * Tasks for I/O run in any order. A surprise is a rare event, of which a path has at most one. An idle task
   * never runs, and only keeps the process alive.
   */
  $lane: "io" | "timer" | "immediate" | "surprise" | "idle";
  /** Whether it keeps the process alive. */
  $holds: boolean;
  /** The connection, tick or signal that it goes back to. */
  $root?: object;
  /** The earliest time at which it runs, in milliseconds from the start. */
  $due: number;
  /** Whether no I/O lies between the start and it, so that it runs at that very time. */
  $isPunctual: boolean;
  $delay?: number;
  /** For an immediate: timers that are due at this time or later wait for it. */
  $timersWaitFrom?: number;
}

/** An operation on a file, a descriptor or a stream. */
interface FileAccess {
  $name: string;
  $resource: any;
  $mode: "read" | "list" | "write" | "pipe" | "make" | "remove" | "close" | "end";
  /** Operations with one owner keep their order. */
  $owner?: object;
  /** Where it is reported, if not at the running call. */
  $origin?: Token;
  /** Whether it counts on a file that the program has not written or has removed, and has not looked for. */
  $isBlind?: boolean;
  $isSynchronous?: boolean;
}

interface ModuleDescription {
  $path: string;
  $isModule: boolean;
  $isOfAPackage: boolean;
  /** The specifiers of its `import` and `export` declarations. */
  $requests: string[];
  /** The imports that the loader must put into its scope. `$imported` is null for a namespace. */
  $imports: { $specifier: string; $imported: string | null; $slot: number }[];
  /** With no `$name`, all names of another module. */
  $exports: { $name?: string; $slot?: number; $specifier?: string; $imported?: string | null }[];
}

interface Intrinsics {
  /** The calls that have led here. */
  origin(): Token;
  schedule(task: Task): void;
  unschedule(task: Task): void;
  /** Whether no pending task keeps the process alive. */
  isIdle(): boolean;
  /** Ends the process, and the path. */
  exit(): never;
  /** Keeps this path apart from those that have not come here. */
  diverge(): void;

  /** A script adds a listener. */
  register(emitter: object, type: any, listener: any, outlook: "never" | "past" | "own" | "modelled" | "open"): Token;
  /** An event is sent, by a script or by Node. */
  announce(emitter: object, type: any, isOfAScript: boolean): Token;
  /** A listener gets it. One of the models has no token. */
  deliver(event: Token, listener: Token | undefined): void;
  /** The running code, which may be a package, has made this emitter. */
  share(emitter: object): void;
  /** Code that is not analysed can get at the value, and at what is near it. */
  expose(value: any): void;
  /** The app's running read gives undefined for something that need not be there. Only a crash on it is a fault. */
  optional(): void;
  begin(access: FileAccess): Token | undefined;
  finish(access: Token | undefined): void;
  /** A built-in needs a value here. */
  use(value: any): void;
  /** A line is logged. */
  print(line: any): void;

  /** Whether a `catch` of some script is around the running call. */
  isCaught(): boolean;
  /** The name in the call that has led into the models: `on` for `child.on(...)`. */
  calledName(): string;
  /** Like `opaque` and `open`, for a part of Node.js with this name that has no model. */
  opaqueInNode(name: string, like?: any): any;
  openInNode(object: object, name: string): void;
  /** Whether the value is, or follows from, such a part. */
  isOpaqueInNode(value: any): boolean;
  /** Sets, for `opaque`. */
  anyObject(): any;
  anyFunction(): any;

  /** A script goes by its number. The entry is 0. */
  callingScript(): number;
  link(importer: number, specifier: any): { $kind: "script" | "core" | "json" | "absent" | "opaque"; $value: any };
  describeModule(script: number): ModuleDescription;
  /** Its top level, as a function. */
  moduleBody(script: number): Function;
  /** Makes the scope of an ES module, whose elements are its variables. */
  moduleScope(script: number): any;
}
