// A view of the page through which a spec can read all, and change nothing.

import { Proxy, SafeWeakMap, String, apply, construct, exec, find, functionText, getOwnPropertyDescriptor, getPrototypeOf, hooks, isArray, isObject, ownKeys, push } from "./intrinsics.mjs";

/** The globals that have no hold on the page, and so are given as they are. */
const PURE =
  /^(?:undefined|NaN|Infinity|Object|Array|String|Number|Boolean|BigInt|Symbol|RegExp|Date|Math|JSON|Intl|Reflect|Promise|(?:Weak)?(?:Map|Set)|\w*Error|URL|URLSearchParams|console|parse(?:Int|Float)|is(?:NaN|Finite)|(?:en|de)codeURI(?:Component)?)$/;
/** The built-in methods that only read. */
const READING =
  /^(?:(?:get|has|is|query|check|compare|match|find|to|elements?From)(?:[A-Z]\w*)?|matches|contains|closest|item|namedItem|key|entries|keys|values|next|return|forEach|valueOf|at|map|flatMap|flat|filter|some|every|reduce|includes|indexOf|lastIndexOf|slice|concat|join|now|supports|atob|btoa|\[Symbol\.\w+\])$/;
/** Those that are named like readers, and are none. */
const NOT_READING = /^(?:(?:check|report)Validity|get(?:UserMedia|DisplayMedia|Context|CurrentPosition))$/;
const CONSTRUCTIBLE = /^(?:FormData|DOMParser|DOMRect|DOMMatrix)$/;
const NATIVE = /\{ \[native code\] \}$/;

/**
 * @param {(what: string) => never} refuse Is told what the spec has tried.
 * @param {(method: string, parameters: unknown[], result: unknown) => void} onCall
 */
export function readOnlyPage(refuse, onCall) {
  /** @type {WeakMap<object, any>} */
  const views = new SafeWeakMap();
  /** @type {WeakMap<object, any>} */
  const originals = new SafeWeakMap();

  /** A callback of the spec gets views too. @type {(value: any) => any} */
  function inward(value) {
    if (originals.has(value)) return originals.get(value);
    if (typeof value !== "function") return value;
    return (/** @type {unknown[]} */ ...values) => inward(value(...each(values, view)));
  }

  /** @type {(values: unknown[], change: (value: any) => unknown) => unknown[]} */
  function each(values, change) {
    /** @type {unknown[]} */
    const changed = [];
    for (const value of values) push(changed, change(value));
    return changed;
  }

  /** @type {(value: any) => any} */
  function view(value) {
    if (!isObject(value) || originals.has(value)) return value;
    if (!views.has(value)) {
      // The target is a stand-in, since a proxy must give its target's constant properties as they are.
      const made = new Proxy(typeof value === "function" ? function () {}.bind(null) : isArray(value) ? [] : {}, trapsFor(value));
      views.set(value, made);
      originals.set(made, value);
    }
    return views.get(value);
  }

  /** @type {(real: any) => ProxyHandler<any>} */
  const trapsFor = (real) => ({
    get: (_, key) => view(real[key]),
    has: (_, key) => key in real,
    ownKeys: () => ownKeys(real),
    getPrototypeOf: () => view(getPrototypeOf(real)),
    getOwnPropertyDescriptor(_, key) {
      const own = getOwnPropertyDescriptor(real, key);
      const configurable = !(isArray(real) && key === "length");
      return own && { value: view(real[key]), enumerable: own.enumerable, writable: true, configurable };
    },
    set: (_, key) => refuse(`sets \`${String(key)}\``),
    defineProperty: (_, key) => refuse(`sets \`${String(key)}\``),
    deleteProperty: (_, key) => refuse(`deletes \`${String(key)}\``),
    setPrototypeOf: () => refuse("sets a prototype"),
    preventExtensions: () => refuse("freezes an object"),
    apply(_, self, parameters) {
      const name = String(real.name);
      const isBuiltIn = exec(NATIVE, functionText(real)) && !exec(/^bound /, name);
      if (isBuiltIn && (!exec(READING, name) || exec(NOT_READING, name))) refuse(`calls \`${name}\``);
      const result = apply(real, inward(self), each(parameters, inward));
      onCall(name, parameters, result);
      return view(result);
    },
    construct(_, parameters) {
      if (!exec(CONSTRUCTIBLE, String(real.name))) refuse(`calls \`new ${real.name}\``);
      return view(construct(real, each(parameters, inward)));
    },
  });

  /** @param {PropertyKey} name */
  const lexical = (name) => find(hooks.readGlobalLexicals(), (variable) => variable.name === name);
  /** The object of a `with` statement around the spec. */
  const scope = new Proxy(
    {},
    {
      has: (_, name) => typeof name === "string" && !exec(PURE, name) && (name in globalThis || !!lexical(name)),
      get: (_, name) => view((lexical(name) ?? { value: Reflect.get(globalThis, name) }).value),
      set: (_, name) => refuse(`sets \`${String(name)}\``),
    },
  );
  originals.set(scope, globalThis);
  return { scope, originalOf: (/** @type {any} */ value) => originals.get(value) ?? value };
}
