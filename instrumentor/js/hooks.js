// The global `__foreclick`: what instrumented code calls, and the `PageReader` of `reader.d.ts`.
//
// This runs before any script of the page. It takes the built-ins that it needs at once, and
// afterwards calls no method through a prototype and iterates nothing, so a page may patch them all.
// It uses no regular expression either, because a match would change `RegExp.$1`.

(() => {
  "use strict";

  const { decodeURIComponent, Object, Proxy, Uint8Array, WeakMap } = globalThis;
  const { hasOwn } = Object;
  if (hasOwn(globalThis, "__foreclick")) return;

  const { apply, construct, defineProperty, getOwnPropertyDescriptor } = Reflect;
  const { getPrototypeOf, ownKeys, setPrototypeOf } = Reflect;
  const functionPrototype = Function.prototype;
  const referenceErrorPrototype = ReferenceError.prototype;
  const DISPOSE = Symbol.dispose;
  const nativeToString = Function.prototype.toString;

  /** @type {(method: Function) => (receiver: any, ...rest: any[]) => any} */
  const uncurry = (method) => Function.prototype.call.bind(method);
  const bind = uncurry(Function.prototype.bind);
  const slice = uncurry(String.prototype.slice);
  const split = uncurry(String.prototype.split);
  const lookUp = uncurry(WeakMap.prototype.get);
  const remember = uncurry(WeakMap.prototype.set);

  const UNINITIALIZED = Symbol("uninitialized");
  const UNREADABLE = Symbol("unreadable");

  /** A reader answers this slot number with a description of its slots. */
  const HEADER = -1;

  /** @type {<T>(list: T[], item: T) => void} */
  const append = (list, item) => {
    list[list.length] = item;
  };

  /** @type {(object: object, key: string, value: unknown) => void} */
  function define(object, key, value) {
    const property = { __proto__: null, value };
    defineProperty(object, key, property);
  }

  // Scripts

  /**
   * @typedef {object} LoadedScript
   * @property {number} id
   * @property {string} source
   * @property {number} functions How many of its counters are for functions. Branches follow them.
   * @property {number} counters
   * @property {Uint8Array} ran Each counter is 0 until its code runs, which sets it to 1. `takeRun` makes that 2.
   * @property {Uint8Array} taken The counters that `takeCovered` and `takeBranches` have given.
   * @property {string} variables The table that `outer_variables` in `src/script.rs` writes.
   * @property {string[] | undefined} rows Those of that table, once one is needed.
   * @property {Frame | undefined} frame Of its top level.
   */

  /** @type {LoadedScript[]} */
  const scripts = [];
  /** @type {Record<number, LoadedScript | undefined>} */
  const scriptsById = Object.create(null);
  /** @type {ScopeHandle[]} */
  const modules = [];
  /** @type {ScopeHandle[]} */
  const globalReaders = [];

  /** Each app script's counters, under a name: V8 folds that load to a constant, but not an element's. */
  const countersByScript = {};

  /** @type {((value: unknown) => void) | undefined} */
  let watchCallback;
  /** @type {((text: string) => string) | undefined} */
  let codeCallback;
  /** @type {((error: unknown, isByApp: boolean) => void) | undefined} */
  let catchCallback;
  /** @type {unknown} */
  let runtime;

  /** @type {(id: number, functions: number, counters: number, source: string, variables: string) => void} */
  function load(id, functions, counters, source, variables) {
    if (scriptsById[id]) return;
    const ran = new Uint8Array(counters);
    const taken = new Uint8Array(counters);
    scriptsById[id] = { id, source, functions, counters, ran, taken, variables, rows: undefined, frame: undefined };
    append(scripts, scriptsById[id]);
    if (counters > 0) define(countersByScript, `script${id}`, ran);
  }

  /** @type {(ofBranches: boolean) => {script: number, index: number}[]} */
  function takeCounters(ofBranches) {
    /** @type {{script: number, index: number}[]} */
    const covered = [];
    for (let at = 0; at < scripts.length; at++) {
      const { id, functions, counters, ran, taken } = scripts[at];
      const end = ofBranches ? counters : functions;
      for (let index = ofBranches ? functions : 1; index < end; index++) {
        if (ran[index] === 0 || taken[index] === 1) continue;
        taken[index] = 1;
        append(covered, { script: id, index });
      }
    }
    return covered;
  }

  /** @type {PageReader["takeRun"]} */
  function takeRun() {
    /** @type {{script: number, index: number}[]} */
    const run = [];
    for (let at = 0; at < scripts.length; at++) {
      const { id, functions, counters, ran } = scripts[at];
      for (let index = 1; index < functions && index < counters; index++) {
        if (ran[index] !== 1) continue;
        ran[index] = 2;
        append(run, { script: id, index });
      }
    }
    return run;
  }

  let countedScripts = 0;
  let countedFunctions = 0;

  /** @type {PageReader["countFunctions"]} */
  function countFunctions() {
    while (countedScripts < scripts.length) countedFunctions += rowsOf(scripts[countedScripts++]).length - 2;
    return countedFunctions;
  }

  /** @type {(script: LoadedScript) => string[]} */
  const rowsOf = (script) => (script.rows ??= split(script.variables, ";"));

  /** @type {PageReader["outerVariables"]} */
  function outerVariables(id, index) {
    const script = scriptsById[id];
    const rows = script && rowsOf(script);
    const fields = split(rows && index < rows.length ? rows[index] : "", ",");
    /** @type {number[]} */
    const places = [];
    for (let at = 1; at < fields.length; at++) append(places, +fields[at]);
    return { isApp: fields[0] === "1", places };
  }

  /** @type {PageReader["countCovered"]} */
  function countCovered() {
    let count = 0;
    for (let at = 0; at < scripts.length; at++) {
      const { counters, ran } = scripts[at];
      for (let index = 0; index < counters; index++) if (ran[index] > 0) count++;
    }
    return count;
  }

  // Which function an object is: the last statement of its text says so.

  /**
   * @typedef {object} Marker
   * @property {number} script
   * @property {number} index
   * @property {number} start In UTF-16 code units of the original source.
   * @property {number} end
   * @property {"none" | "stamp" | "ask"} wayToScope
   */

  // Each marker lies within this many characters of an end of the text.
  const MARKER_ROOM = 100;

  /** @type {(callable: unknown) => string} */
  const nativeText = (callable) => apply(nativeToString, callable, []);

  /** @type {(text: string) => Marker | undefined} */
  function readMarker(text) {
    // It is the last string of the text, and only the end of a body or of a class follows.
    const pieces = split(slice(text, -MARKER_ROOM), '"');
    const rest = pieces[pieces.length - 1];
    if (pieces.length < 3 || (rest !== ";\n}" && rest !== ";\n}\n}")) return undefined;
    const fields = split(pieces[pieces.length - 2], ":");
    if (fields.length !== 6 || fields[0] !== "foreclick") return undefined;
    const { 1: script, 2: index, 3: start, 4: end, 5: wayToScope } = fields;
    return { script: +script, index: +index, start: +start, end: +end, wayToScope };
  }

  /**
   * The code of an `on...` attribute starts with a comment that holds its script and its source.
   * @param {string} text The attribute, or the function that the browser made from it.
   */
  function readHandler(text) {
    const pieces = split(slice(text, 0, MARKER_ROOM), "/*foreclick:");
    /** @type {string} */
    const head = pieces[0];
    if (pieces.length < 2 || (head !== "" && slice(head, -4) !== ") {\n")) return undefined;
    const { 1: script, 2: source } = split(split(slice(text, head.length), "*/", 1)[0], ":");
    return { head, script: +script, source: decodeURIComponent(source) };
  }

  /** @type {WeakMap<Function, Function>} */
  const disguises = new WeakMap();

  const { toString } = {
    /** @this {Function} */
    toString() {
      const text = nativeText(lookUp(disguises, this) ?? this);
      const handler = readHandler(text);
      if (handler) return `${handler.head}${handler.source}\n}`;
      const marker = readMarker(text);
      const script = marker && scriptsById[marker.script];
      return script ? slice(script.source, marker.start, marker.end) : text;
    },
  };
  remember(disguises, toString, nativeToString);
  define(functionPrototype, "toString", toString);

  // Which scope a function closes over. Most tell when they are asked. The others are stamped with
  // a private field, which no reflection shows.

  /** @type {ScopeHandle | undefined} */
  let answer;

  /** False when in doubt. @param {Function} callable */
  function isOfThisRealm(callable) {
    if (getPrototypeOf(callable) === functionPrototype) return true;
    // A compiled subclass inherits from its base. But an object that is made for a `new.target`
    // without a `prototype` gets that of the function's realm. The proxy keeps `bind` from getters.
    try {
      const handler = { __proto__: null, get() {} };
      const newTarget = bind(new Proxy(callable, handler));
      setPrototypeOf(newTarget, null);
      return getPrototypeOf(construct(Object, [], newTarget)) === Object.prototype;
    } catch {
      return false;
    }
  }

  /**
   * The function's first statement calls `enter` or `enterLibrary`, which take the answer and make it return.
   * @param {Function} callable
   */
  function askForScope(callable) {
    // Another realm's function looks at other hooks, and would really run.
    if (!isOfThisRealm(callable)) return undefined;
    const { running } = hooks;
    hooks.running = ASKING;
    try {
      apply(callable, undefined, []);
      return answer;
    } finally {
      hooks.running = running;
      answer = undefined;
    }
  }

  /** Its subclasses add their private fields to the object that they are given. */
  class Adopter {
    /** @param {object} object */
    constructor(object) {
      return object;
    }
  }

  class Closure extends Adopter {
    #scope;

    /** @param {Function} callable @param {ScopeHandle} scope */
    constructor(callable, scope) {
      super(callable);
      this.#scope = scope;
    }

    /** @param {object} callable */
    static scopeOf(callable) {
      return #scope in callable ? callable.#scope : undefined;
    }
  }

  /** @type {(callable: Function, scope: ScopeHandle) => unknown} */
  const stamp = (callable, scope) => new Closure(callable, scope);

  /** @type {(callable: Function, scope: ScopeHandle) => void} */
  function stampOnce(callable, scope) {
    if (!Closure.scopeOf(callable)) stamp(callable, scope);
  }

  /** @type {(object: object, visit: (member: Function) => void) => void} */
  function forEachOwnFunction(object, visit) {
    /** @param {unknown} member */
    const consider = (member) => typeof member === "function" && visit(member);
    const keys = ownKeys(object);
    for (let at = 0; at < keys.length; at++) {
      const property = getOwnPropertyDescriptor(object, keys[at]);
      if (!property) continue;
      if (hasOwn(property, "value")) {
        consider(property.value);
      } else {
        consider(property.get);
        consider(property.set);
      }
    }
  }

  /**
   * Stamps the functions with the given numbers, under whatever keys `object` has them.
   * @type {(object: object, scope: ScopeHandle, script: number, ...indices: number[]) => object}
   */
  function stampMembers(object, scope, script, ...indices) {
    forEachOwnFunction(object, (member) => {
      if (Closure.scopeOf(member)) return;
      const marker = readMarker(nativeText(member));
      if (marker?.script !== script) return;
      for (let at = 0; at < indices.length; at++) if (indices[at] === marker.index) stamp(member, scope);
    });
    return object;
  }

  /**
   * A method cannot name itself, so its `super` slot is looked for in the literal or class that made it.
   * @type {(home: any, script: number, index: number) => unknown}
   */
  function findMethod(home, script, index) {
    /** @type {unknown} */
    let found = UNREADABLE;
    /** @param {Function} member */
    const consider = (member) => {
      const description = describeFunction(member);
      if (description?.script === script && description.index === index) found = member;
    };
    if (typeof home === "function") {
      forEachOwnFunction(home.prototype, consider);
      consider(home);
    }
    forEachOwnFunction(home, consider);
    return found;
  }

  /** @type {WeakMap<Function, FunctionDescription | null>} */
  const descriptions = new WeakMap();

  /** @type {PageReader["describeFunction"]} */
  function describeFunction(callable) {
    const known = lookUp(descriptions, callable);
    if (known !== undefined) return known ?? undefined;

    const text = nativeText(callable);
    const handler = readHandler(text);
    const marker = readMarker(text);
    /** @type {FunctionDescription | undefined} */
    let description;
    if (handler) {
      description = { script: handler.script, index: 0, scope: undefined };
    } else if (marker) {
      if (!scriptsById[marker.script]) return undefined;
      const scope = marker.wayToScope === "ask" ? askForScope(callable) : Closure.scopeOf(callable);
      if (!scope && marker.wayToScope !== "none") return undefined;
      description = { script: marker.script, index: marker.index, scope };
    }
    remember(descriptions, callable, description ?? null);
    return description;
  }

  // Variables

  /** @type {(reader: ScopeHandle, slot: number) => unknown} */
  function readSlot(reader, slot) {
    try {
      return reader(slot);
    } catch (error) {
      const prototype = getPrototypeOf(/** @type {Error} */ (error));
      return prototype === referenceErrorPrototype ? UNINITIALIZED : UNREADABLE;
    }
  }

  /** @type {PageReader["readScope"]} */
  function readScope(handle) {
    const { 0: script, 1: index, 2: count, 3: parent } = handle(HEADER);
    /** @type {unknown[]} */
    const slots = [];
    for (let slot = 0; slot < count; slot++) append(slots, readSlot(handle, slot));
    return { script, index, parent, slots };
  }

  /** @type {PageReader["readGlobalLexicals"]} */
  function readGlobalLexicals() {
    /** @type {{name: string, value: unknown}[]} */
    const variables = [];
    for (let at = 0; at < globalReaders.length; at++) {
      const names = globalReaders[at](HEADER);
      for (let slot = 0; slot < names.length; slot++) {
        append(variables, { name: names[slot], value: readSlot(globalReaders[at], slot) });
      }
    }
    return variables;
  }

  // Private members: each class that gives an object some leaves a reader on it.

  class Owner extends Adopter {
    /** @type {ScopeHandle[]} */
    #readers;

    /** @param {object} object @param {ScopeHandle} reader */
    constructor(object, reader) {
      super(object);
      this.#readers = [reader];
    }

    /** @param {object} object */
    static readersOf(object) {
      return #readers in object ? object.#readers : undefined;
    }
  }

  /** @type {(object: object, reader: ScopeHandle) => void} */
  function expose(object, reader) {
    const readers = Owner.readersOf(object);
    if (readers) append(readers, reader);
    else new Owner(object, reader);
  }

  /** @type {WeakMap<ScopeHandle, Record<number, Function | undefined>>} */
  const standIns = new WeakMap();

  /** @type {(reader: ScopeHandle, script: number, index: number, scope?: ScopeHandle) => any} */
  function standIn(reader, script, index, scope) {
    if (index === 0) return undefined;
    if (!lookUp(standIns, reader)) remember(standIns, reader, { __proto__: null });
    const made = lookUp(standIns, reader);
    if (!made[index]) {
      made[index] = () => {};
      remember(descriptions, made[index], { script, index, scope });
    }
    return made[index];
  }

  /** @type {PageReader["readPrivate"]} */
  function readPrivate(object) {
    /** @type {PrivateMember[]} */
    const found = [];
    const readers = Owner.readersOf(object) ?? [];
    for (let at = 0; at < readers.length; at++) {
      const reader = readers[at];
      const { 0: script, 1: start, 2: members, 3: scope } = reader(HEADER);
      for (let slot = 0; slot < members.length; slot++) {
        const { 0: name, 1: kind, 2: getter, 3: setter } = members[slot];
        if (kind === "accessor") {
          const get = standIn(reader, script, getter, scope);
          const set = standIn(reader, script, setter, scope);
          append(found, { script, class: start, name, kind, get, set });
          continue;
        }
        // Reading a field throws until the constructor has added it.
        const value = readSlot(reader, slot);
        if (value !== UNREADABLE) append(found, { script, class: start, name, kind, value });
      }
    }
    return found;
  }

  // What is on the stack. `hooks.running` is the least of these that applies. A function that
  // lowers it restores it on the way out, and all the functions that it calls only read it.

  const APP = 0;
  /** The app is on the stack, and its further calls are still told of. See `lookInside`. */
  const INSIDE = 0.5;
  const LIBRARY = 1;
  const NOTHING = 2;
  /** Holds only within `askForScope`. */
  const ASKING = 3;

  /** @type {((entry: CallbackEntry) => ExitCallback | void) | undefined} */
  let entryCallback;
  /** @type {((call: CallbackEntry) => boolean) | undefined} */
  let innerCallback;
  /** Of the entry that is on the stack. @type {ExitCallback | void} */
  let exitCallback;

  /** @param {boolean} threw */
  function exit(threw) {
    const callback = exitCallback;
    exitCallback = undefined;
    try {
      if (callback) callback(threw);
    } catch {
      // The app must not see the collector's faults.
    }
  }

  /** @param {ScopeHandle | undefined} scope */
  function tookAnswer(scope) {
    if (hooks.running !== ASKING) return false;
    answer = scope;
    return true;
  }

  /** @type {(scope: ScopeHandle | undefined) => boolean} */
  function enterLibrary(scope) {
    if (tookAnswer(scope)) return true;
    hooks.running = LIBRARY;
    return false;
  }

  /**
   * @param {number} script
   * @param {number} index
   * @param {ScopeHandle | undefined} scope
   * @param {unknown} receiver
   * @param {ArrayLike<unknown>} parameters
   * @param {ArrayLike<unknown>} [rest]
   * @param {boolean} [topLevel]
   * @returns {boolean | void} True if the function must return at once.
   */
  function enter(script, index, scope, receiver, parameters, rest = [], topLevel = false) {
    if (tookAnswer(scope)) return true;
    const throughLibrary = hooks.running === LIBRARY;
    const isInner = hooks.running === INSIDE;
    hooks.running = APP;
    if (!isInner) innerCallback = undefined;
    if (!entryCallback || (isInner && !innerCallback)) return;
    try {
      /** @type {unknown[]} */
      const list = [];
      for (let at = 0; at < parameters.length; at++) append(list, parameters[at]);
      for (let at = 0; at < rest.length; at++) append(list, rest[at]);
      const entry = { script, index, topLevel, scope, this: receiver, arguments: list, throughLibrary };
      if (!isInner) exitCallback = entryCallback(entry);
      else if (!innerCallback?.(entry)) innerCallback = undefined;
      if (innerCallback) hooks.running = INSIDE;
    } catch {
      // The app must not see the collector's faults.
    }
  }

  /** A call that can leave the stack and come back. Both methods may be called twice in a row. */
  class Frame {
    /** @param {number} level `APP` or `LIBRARY`. */
    constructor(level) {
      this.level = level;
      /** What `hooks.running` was before this frame lowered it, or `APP` if it has not. */
      this.below = APP;
    }

    /** @template T @param {T} [value] */
    resume(value) {
      if (hooks.running > this.level) {
        this.below = hooks.running;
        hooks.running = this.level;
      }
      return value;
    }

    /** @template T @param {T} [value] */
    suspend(value) {
      if (this.below !== APP) {
        if (this.level === APP) exit(false);
        hooks.running = this.below;
        this.below = APP;
      }
      return value;
    }

    /** A resource whose disposal resumes or suspends the frame. @param {"resume" | "suspend"} action */
    atDisposal(action) {
      return { [DISPOSE]: () => this[action]() };
    }

    /** Resumes the frame of an app function for the first time. @type {typeof enter} */
    enter(script, index, scope, receiver, parameters, rest, topLevel) {
      this.below = hooks.running;
      enter(script, index, scope, receiver, parameters, rest, topLevel);
    }
  }

  /** No `finally` can enclose a script's declarations, so a job cleans up after one that throws. */
  async function resetStackLater() {
    await undefined;
    exit(true);
    hooks.running = NOTHING;
  }

  class TopLevelFrame extends Frame {
    /** @param {number} level */
    constructor(level) {
      // A default constructor would spread its arguments through the page's array iterator.
      super(level);
    }

    /** @override @template T @param {T} [value] */
    resume(value) {
      resetStackLater();
      return super.resume(value);
    }
  }

  /** @type {(id: number, level: number, receiver: unknown, scope?: ScopeHandle) => Frame} */
  function begin(id, level, receiver, scope) {
    const frame = new TopLevelFrame(level);
    /** @type {LoadedScript} */ (scriptsById[id]).frame = frame;
    if (level === APP && hooks.running !== APP) frame.enter(id, 0, scope, receiver, [], [], true);
    frame.resume();
    return frame;
  }

  /** @type {PageReader} */
  const reader = {
    UNINITIALIZED,
    UNREADABLE,
    describeFunction,
    readScope,
    readVariable: readSlot,
    readPrivate,
    readGlobalLexicals,
    moduleScopes() {
      /** @type {ScopeHandle[]} */
      const copy = [];
      for (let at = 0; at < modules.length; at++) append(copy, modules[at]);
      return copy;
    },
    onEntry(callback) {
      entryCallback = callback;
    },
    onWatch(callback) {
      watchCallback = callback;
    },
    onCode(callback) {
      codeCallback = callback;
    },
    onCatch(callback) {
      catchCallback = callback;
    },
    runtime: (given) => (runtime ??= given),
    takeCovered: () => takeCounters(false),
    takeBranches: () => takeCounters(true),
    takeRun,
    outerVariables,
    countFunctions,
    countCovered,
    isIdle: () => hooks.running === NOTHING,
    isInApp: () => hooks.running < LIBRARY,
    lookInside: (callback) => void (innerCallback = callback),
    originalHandler: (attribute) => readHandler(attribute)?.source ?? attribute,
    disguise(wrapper, original) {
      remember(disguises, wrapper, original);
    },
  };

  // What instrumented code uses. `fallback.js` has an inert twin of each member that runs unasked.
  const hooks = {
    running: NOTHING,
    ran: countersByScript,
    load,
    begin,
    /** @param {number} id */
    end: (id) => scriptsById[id]?.frame?.suspend(),
    enter,
    enterLibrary,
    returned: () => exit(false),
    threw: () => exit(true),
    /** @param {number} level */
    frame: (level) => new Frame(level),
    stamp,
    stampOnce,
    stampMembers,
    findMethod,
    expose,
    /** @param {unknown} value */
    watch(value) {
      watchCallback?.(value);
      return value;
    },
    /** @param {unknown} text The argument of an indirect `eval`. */
    code: (text) => (codeCallback && typeof text === "string" ? codeCallback(text) : text),
    /** @type {(error: unknown, isByApp: boolean) => void} */
    caught: (error, isByApp) => catchCallback?.(error, isByApp),
    /** Converts a computed key once, for use twice. @param {PropertyKey} key */
    key: (key) => ownKeys({ [key]: 0 })[0],
    /** @param {ScopeHandle} globals */
    addGlobals: (globals) => append(globalReaders, globals),
    /** @param {ScopeHandle} scope */
    addModule: (scope) => append(modules, scope),
    /** @param {Function} callable */
    nameDefault: (callable) => define(callable, "name", "default"),
    ...reader,
  };
  define(globalThis, "__foreclick", hooks);
})();
