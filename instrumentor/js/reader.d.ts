// The side of the global `__foreclick` that the collector uses. `hooks.js` implements it.

/** None of this runs code that the page wrote. */
interface PageReader {
  /** Stands for a variable in its temporal dead zone. */
  UNINITIALIZED: symbol;
  /** Stands for a value that cannot be read. */
  UNREADABLE: symbol;
  /** Undefined unless the function or class is from an instrumented script of this realm. */
  describeFunction(callable: Function): FunctionDescription | undefined;
  readScope(handle: ScopeHandle): ScopeContents;
  /** One of the `slots` of a scope. */
  readVariable(handle: ScopeHandle, slot: number): unknown;
  readPrivate(object: object): PrivateMember[];
  /** The top-level `let`, `const` and `class` variables of classic scripts. */
  readGlobalLexicals(): { name: string; value: unknown }[];
  /** The top-level scopes of the modules that have begun to run. */
  moduleScopes(): ScopeHandle[];
  /**
   * Sets the function to call when app code is entered with no app code on the stack. It is called
   * before the first statement, and what it throws is dropped. Generators make no entries.
   * For a script whose exits are reported, it may return a function to call when that entry ends.
   */
  onEntry(callback: (entry: CallbackEntry) => ExitCallback | void): void;
  /**
   * To be called from the callback of `onEntry`. Until that entry ends, or `callback` returns false, it gets the further
   * calls of the app's functions. It cannot be combined with the report of exits.
   */
  lookInside(callback: (call: CallbackEntry) => boolean): void;
  /** Sets the function that gets each value of a watched expression. It must not throw. */
  onWatch(callback: (value: unknown) => void): void;
  /** Sets the function that gets the code of each indirect `eval` in the app, and returns the code to run. */
  onCode(callback: (text: string) => string): void;
  /** Sets the function that gets what each `catch` clause of the app catches, and each that a library hands on. It must not throw. */
  onCatch(callback: (error: unknown, isByApp: boolean) => void): void;
  /** Keeps the first value that it is given, for the collector and for other frames, and returns it. */
  runtime(given?: unknown): any;
  /** The app's functions that first ran since the last call, without top levels. */
  takeCovered(): { script: number; index: number }[];
  /** Likewise for the app's branches. An index is that of a counter. */
  takeBranches(): { script: number; index: number }[];
  /** The app's functions that have run since the last call, whether or not for the first time. */
  takeRun(): { script: number; index: number }[];
  /**
   * Whose a function is, and the outer variables that it or a function inside it names. Each takes two
   * numbers of `places`: the index of its scope, and its slot.
   */
  outerVariables(script: number, index: number): { isApp: boolean; places: number[] };
  /** How many functions the scripts of this document have, those of libraries included. */
  countFunctions(): number;
  /** How many of the app's functions and branches have run in this document. */
  countCovered(): number;
  /** Whether no instrumented code is on the stack. */
  isIdle(): boolean;
  /** Whether any code of the app is on the stack. */
  isInApp(): boolean;
  /** What the author wrote in an `on...` attribute. Any other text is returned as it is. */
  originalHandler(attribute: string): string;
  /** Makes `wrapper.toString()` give the text of `original`. */
  disguise(wrapper: Function, original: Function): void;
}

/**
 * One activation of a scope that has captured variables. It is opaque, but stable, so it can be a
 * key. Its `typeof` is "function".
 */
type ScopeHandle = (slot: number) => any;

interface FunctionDescription {
  script: number;
  index: number;
  /** The innermost scope around it that has captured variables. */
  scope: ScopeHandle | undefined;
}

interface ScopeContents {
  script: number;
  index: number;
  /** The next scope outwards that has captured variables. */
  parent: ScopeHandle | undefined;
  /** Values, `UNINITIALIZED` or `UNREADABLE`. */
  slots: unknown[];
}

/**
 * A field or method has `value`, and an accessor has `get` and `set`. JavaScript gives no access to
 * the functions of a private accessor, so those are stand-ins that only `describeFunction` can use.
 */
interface PrivateMember {
  script: number;
  /** The byte at which the class starts. */
  class: number;
  /** Without the `#`. */
  name: string;
  kind: "field" | "method" | "accessor";
  value?: unknown;
  get?: Function;
  set?: Function;
}

/** An async function returns at its first `await`, and never throws. */
type ExitCallback = (threw: boolean) => void;

interface CallbackEntry {
  script: number;
  /** 0 for the top level of a script, and for an `on...` attribute. */
  index: number;
  /** True for the top level of a script, false for an `on...` attribute. */
  topLevel: boolean;
  /** Where the closure was made, or a module's own scope. */
  scope: ScopeHandle | undefined;
  /** Undefined for an arrow and for the constructor of a derived class. */
  this: unknown;
  /**
   * Those that the function can see. If it does not use `arguments`, there is one for each
   * parameter, so a listener without parameters does not show its event.
   */
  arguments: unknown[];
  throughLibrary: boolean;
}
