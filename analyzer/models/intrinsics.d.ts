// What the interpreter offers to the models.
//
// The models are strict classic scripts that run once, in the order of `files.txt`, to build the realm.
// They share their top-level variables, which the app cannot see or change. A name that no model
// declares is looked up on the global object. `object.$name` is an internal slot: it is never inherited,
// reflection does not show it, and reading it gives undefined where it is missing, on primitives too.
//
// Any value may be unknown. A model needs to take no care of that: the interpreter forks at a test that
// it cannot decide, and merges the paths later. Reading, calling or taking apart an opaque value gives
// an opaque value.

type Key = string | number | symbol;

/** The bits 1 (writable), 2 (enumerable), 4 (configurable) and 8 (accessor). */
type Attributes = number;

/**
 * An object is exotic if it, or one of its prototypes, has the slot `$traps`. The interpreter calls a
 * trap only for a key that no object on the prototype chain has. `holder` is the object with the slot,
 * and a key arrives as a string or a symbol. Any trap may be missing.
 */
interface Traps {
  get?(holder: any, key: any, receiver: any): any;
  /** Whether it succeeded, or undefined to add an ordinary property. */
  set?(holder: any, key: any, value: any, receiver: any): boolean | undefined;
  has?(holder: any, key: any, receiver: any): boolean;
  deleteProperty?(holder: any, key: any, receiver: any): boolean;
}

/** Inert markup does nothing until it is put into the page. The last three are sinks for secrets. */
type SinkKind = "markup" | "inert-markup" | "code" | "script-address" | "log" | "storage" | "address";

type InputKind =
  | "text"
  | "window-name"
  | "referrer"
  | "message"
  | "option"
  | "checked"
  | "key"
  | "modifier"
  | "random"
  | "clock"
  | "dialog"
  | "storage-lacks"
  | "request"
  | "reply"
  | "parameter"
  | "query"
  | "fragment";

interface Intrinsics {
  global(): any;
  /** The object whose slots hold the page's state. */
  page(): PageSlots & OwnSlots;
  /** The object whose slots hold the unit's call. */
  entry(): EntrySlots & OwnSlots;
  /** These three exist from the start, with no properties. */
  objectPrototype(): any;
  functionPrototype(): any;
  arrayPrototype(): any;

  call(callee: any, receiver: any, ...values: any[]): any;
  /** `values` is a real array, an `arguments` object, or opaque. */
  apply(callee: any, receiver: any, values: any[]): any;
  construct(callee: any, values: any[], newTarget: any): any;
  /** A foreign function is one if its slot `$constructs` is true. */
  isConstructor(value: any): boolean;
  /** A foreign function counts as strict. */
  isStrict(callee: Function): boolean;
  /** Whether the nearest caller that is no model is library code. */
  isCalledByLibrary(): boolean;
  /** The source text of a function of the app or a library, else undefined. */
  sourceOf(callee: Function): string | undefined;
  /** The namespace of a module that the page has loaded, as the calling script names it. Else undefined. */
  loadedModule(specifier: string): object | undefined;
  /**
   * Goes on with a coroutine. Afterwards its `$state` is "yield", "delegate", "await" or "done"; meanwhile "running".
   * The result is also its own property `returned` if it is done, else `yielded`, where a join does not mix the two.
   */
  resume(coroutine: any, mode: 0 | 1 | 2, value: any): any;
  /** A coroutine that goes on from the same place, and leaves the original as it is. */
  copyCoroutine(coroutine: any): any;
  /** Runs text as a classic script in the global scope and gives its completion value, or an opaque one. */
  evaluate(text: string): any;
  /** Runs a string as an indirect `eval` does, and gives back anything else. A direct one calls no model. */
  indirectEval(text: any): any;

  create(prototype: object | null): any;
  createArray(prototype: object | null): any[];
  /** A foreign function with no properties. A call of it runs its `$call(callee, receiver, values, newTarget)`. */
  createFunction(prototype: object | null): any;
  isObject(value: any): boolean;
  /** Whether it is an array itself, not a proxy for one. */
  isArray(value: any): value is any[];

  // These work on the object itself, and run no trap. A key is any primitive.
  getPrototype(object: object): any;
  setPrototype(object: object, prototype: object | null): void;
  isExtensible(object: object): boolean;
  preventExtensions(object: object): void;
  /** Strings and then symbols, in the standard's order. */
  ownKeys(object: object): any[];
  /** The own enumerable keys that are strings. */
  enumerableKeys(object: object): string[];
  hasOwn(object: object, key: Key): boolean;
  /** -1 if there is no such property. */
  attributes(object: object, key: Key): Attributes;
  /** The value, or the getter. */
  ownValue(object: object, key: Key): any;
  ownSetter(object: object, key: Key): any;
  /** Checks nothing. On an array it keeps `length` and the elements in step. */
  define(object: object, key: Key, valueOrGetter: any, attributes: Attributes, setter?: any): void;
  remove(object: object, key: Key): void;
  /** `object.$name`, for a computed name without its `$`. */
  getSlot(object: any, name: string): any;
  setSlot(object: object, name: string, value: any): void;
  /** The first object from `object` along its prototypes that has `$traps`, else undefined. */
  trapHolder(object: object): any;

  /** [[Get]] and [[Set]], with getters, setters and traps. */
  get(object: object, key: Key, receiver: any): any;
  set(object: object, key: Key, value: any, receiver: any): boolean;

  /** The first index from `from` whose element is, or may be, `value` by SameValueZero; else -1. It skips holes. */
  scan(array: any[], value: any, from: number): number;
  /** Whether it is one plain array of known length with no holes. */
  isDense(value: any): boolean;
  /** Replaces `count` elements at `start`. It does nothing and gives false unless the array is plain and all numbers are known. */
  splice(array: any[], start: number, count: number, items: any[]): boolean;

  symbol(description: string | undefined): symbol;
  wellKnownSymbol(name: string): symbol;
  registeredSymbol(key: string): symbol;
  symbolDescription(symbol: symbol): string | undefined;

  /** Whether it is one constant or one object on this path. */
  isKnown(value: any): boolean;
  isOpaque(value: any): boolean;
  /** Whether it is opaque and may be an object of which nothing is known. */
  isUntracked(value: any): boolean;
  /** Forks into one path for each possibility, if they are few, and gives the value. */
  split<T>(value: T): T;
  /** Ends the paths on which the condition is false. */
  assume(condition: boolean): void;
  /** Sets, for `opaque` and `input`. */
  anyString(minLength?: number, maxLength?: number): string;
  anyNumber(min?: number, max?: number, whole?: boolean): number;
  anyOf(...values: any[]): any;
  /** A new value that is not modelled. It lies in the set of `like`, or may be anything. It never raises an alarm. */
  opaque(reason: string, like?: any): any;
  /** The same for a part of a reply that the browser has not seen. The analysis tries again once it has. */
  unrecordedReply(like?: any): any;
  /** An opaque boolean. */
  maybe(reason: string): boolean;
  /** Unknown code may have added properties: those that the object lacks become opaque. */
  open(object: object, reason: string): void;
  /**
   * What the outside world chooses, from the set of `like`. The same kind and subject give the same value.
   * When a witness is being checked, it is the witness's value or else `usual`.
   */
  input<T>(kind: InputKind, subject: any, usual: T, like: T): T;
  /** The value at an index. If that is not known, no path forks until something depends on the value. */
  pick(index: number, ...values: any[]): any;
  /** The inputs of the witness that is being checked, else undefined. */
  witness(): { kind: InputKind; subject: any; value: any }[] | undefined;

  /** Notes the innermost line of the app as the place of an error, unless it has one. `mild` is for a browser's policy or a failed request. */
  blame(error: any, mild?: boolean): void;
  /** Nothing handled this exception or rejection. It ends the path. */
  uncaught(error: any, isRejection: boolean): void;
  /** The unit's own call is over. What runs from here on gets a small budget, and may be cut short. */
  followUp(): void;
  /** The built-in cannot use this argument, and does not throw. `problem` goes on from its name: "gets ...". */
  badArgument(argument: any, problem: string): void;
  /** A `console.assert` fails. */
  failedAssertion(): void;
  /** The code of the user's spec, as `Spec::code` describes it, or null. */
  spec(): string | null;
  /** The rest of the run checks the spec, so the search should try both outcomes of each test. */
  checkSpec(): void;
  /** The spec's export with this name does not hold. */
  brokenInvariant(name: string): void;
  /** A value reaches a sink, which a message calls by `name`. A secret is also looked for inside an object. */
  sink(kind: SinkKind, name: string, value: any): void;
  /** A listener is registered. A timer has no target. */
  listen(target: any, type: string, callback: any, capture: boolean): void;
  /** A script is about to dispatch an event. */
  emit(target: any, event: any): void;
  /** What follows on this path rests on a guess. It does nothing in a unit. */
  doubt(): void;
  /** Writes values to standard error, for work on the models. */
  trace(...values: any[]): void;
}

declare const $: Intrinsics;
