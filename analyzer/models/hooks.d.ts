// What the interpreter, lowered code and the unit builder need of the models: top-level variables of these
// names. Those that classes, loops and spreads use come first in `files.txt`, so that the models can use
// these too.

/** The state of one iteration. */
interface Cursor {
  $done: boolean;
}

interface Hooks {
  // The interpreter calls these.

  /** `name` is that of a built-in error class. */
  newError(name: string, message: string): any;
  toPrimitive(value: any, hint: "default" | "number" | "string"): any;
  /** Boxes a primitive other than null and undefined. */
  toObject(value: any): object;
  /** `array.length = value`, where the value is no valid length as it stands. */
  setArrayLength(array: any[], value: any): void;
  /** Stands in for a call of an opaque value. It may call the functions among `values`. */
  callOpaque(callee: any, receiver: any, values: any[], newTarget: any): any;
  /** Likewise, where the call may mean one of the app's methods. Each of `methods` is followed by a receiver. */
  callInferred(methods: any[], values: any[]): any;
  /** Stands in for a built-in that has no model. Its `$name` is like `get Node.prototype.baseURI` or `Intl.Collator`. */
  callUnmodelled(callee: any, receiver: any, values: any[], newTarget: any): any;
  /** Runs the call in `$.entry()`, and then the jobs, timers and replies that it brings about. */
  runUnit(): void;
  /** Performs the user's action in `$.entry()`, and lets time pass. */
  runAction(): void;
  /** Runs the listener or timer that is the entry's `$waiter`, with all that it brings about. */
  runAnyHandler(): void;
  /** Adds the built-ins of the entry's `$version` of Node.js. */
  adoptVersion(): void;
  /** Runs a Node.js program from its entry up to the event loop. */
  startProgram(): void;
  /** Runs the entry's `$task`, and the ticks and jobs that it leaves. */
  runTurn(): void;
  /** Stands in for a call that the settings give a part in the app's own bus. */
  callBus(role: "register" | "emit" | "invoke", callee: any, receiver: any, values: any[]): any;
  /** Runs that call and nothing else, with the page as recorded. It sets the entry's `$threw` and `$error`. */
  runCallAlone(): void;
  /** Sets the entry's `$result` to what the browser's getter named `$attribute` gives for its `$this`. */
  readAttribute(): void;

  // Lowered code calls these.

  newRegExp(source: string, flags: string): any;
  /** `site` is the same for each run of one template, and differs between templates. */
  templateObject(site: string, cooked: any[], raw: string[]): any;
  instanceOf(value: any, target: any): boolean;
  /** For a function with a computed key. `prefix` is "", "get " or "set ". */
  nameFunction(callee: any, key: any, prefix: string): void;
  /** Links the class to its parent, and gives it a new `prototype`, which is the result. */
  setUpClass(constructor: any, hasParent: boolean, parent: any): object;
  /**
   * The prototype of a method's home object. Lowered code keeps that object in the method's `$home`. A recorded
   * method has none, and its home is found among the receiver and its prototypes.
   */
  superBase(method: any, receiver: any): any;
  superConstructor(constructor: any): any;
  /** `__proto__: value` in an object literal. */
  setLiteralPrototype(object: object, value: any): void;
  /** Spread and rest of objects. */
  copyProperties(target: object, source: any, excluded?: any[]): void;
  /** Spread in an array or among arguments. */
  appendAll(array: any[], iterable: any): void;
  /** With no `value`, adds a hole. */
  append(array: any[], ...value: any[]): void;
  iterate(iterable: any): Cursor;
  /** The keys of a `for...in`. */
  enumerate(object: any): Cursor;
  /** The next value. At the end, and after it, undefined with `$done` set. A throw sets `$done` too. */
  step(cursor: Cursor): any;
  /** An array of the remaining values. */
  stepToEnd(cursor: Cursor): any[];
  /** Does nothing if it is done. With `quietly` it swallows errors, as while an exception is under way. */
  closeCursor(cursor: Cursor, quietly: boolean): void;
  iterateAsync(iterable: any): Cursor;
  /**
   * Calls `next`, `throw` or `return` (mode 0, 1, 2) of the cursor's iterator, for `yield*` and `for await`, and
   * gives the result unchecked. With no `return` method it sets `$done`. With no `throw` it closes and throws.
   */
  send(cursor: Cursor, mode: 0 | 1 | 2, ...value: any[]): any;
  /** Throws unless an iterator's result is an object. */
  checkResult(result: any): void;
  startGenerator(coroutine: any, callee: any): any;
  /** The coroutine awaits what it yields and returns by itself, where the standard says so. */
  startAsyncGenerator(coroutine: any, callee: any): any;
  startAsync(coroutine: any, callee: any): any;
  /** The object of a `with` statement. */
  enterWith(value: any): object;
  /** Whether the object of a `with` statement has the variable. */
  withHas(object: any, name: string): boolean;
  /** The element, its form or the document, if an `on...` attribute finds the variable there; else undefined. */
  findInHandlerScope(element: any, name: string): any;
  importModule(specifier: any): any;
  importMeta(): any;

  // These are read.

  /**
   * Objects by their names in the standard. The interpreter needs `%String.prototype%` and those of Number,
   * Boolean, Symbol and BigInt, `%GeneratorFunction.prototype%`, `%AsyncFunction.prototype%`,
   * `%AsyncGeneratorFunction.prototype%`, `%GeneratorPrototype%`, `%AsyncGeneratorPrototype%`,
   * `%Array.prototype.values%`, `%eval%` and `%ThrowTypeError%`. Built-ins that no path from the global object reaches
   * are matched to the browser's by these names.
   */
  intrinsics: Record<string, any>;
  /** The `$call` of a bound function, which has `$target`, `$this`, `$arguments` and `$constructs`. */
  callBound: Function;
  /** The `$call` of a recorded function that `Function` made, which has its text as `$source`. */
  callCompiled: Function;
  /** The `$traps` and `$call` of a proxy, which has `$target`, `$handler`, and no prototype or properties. */
  proxyTraps: Traps;
  callProxy: Function;
}

// Other objects with hidden state have `$class`, and more slots by class:
//
// - "Arguments", "Error": none.
// - "Boolean", "Number", "String", "Symbol", "BigInt": `$primitive`. A String has its characters and `length` as
//   own properties.
// - "Date": `$time`. "RegExp": `$source`, `$flags`.
// - "Map", "WeakMap": `$keys` and `$values`, two arrays with holes for deleted entries, and `$size`.
//   "Set", "WeakSet": `$keys` and `$size`.
// - "Promise": `$state`, which for a recorded promise is "unknown", though it may have `$isFulfilled` and `$result`.
