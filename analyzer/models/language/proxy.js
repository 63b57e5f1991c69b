// Proxies. One that has been revoked has null for its `$target` and `$handler`.

function proxyTarget(proxy) {
  if (proxy.$handler === null) throw typeError("Cannot perform an operation on a proxy that has been revoked");
  return proxy.$target;
}

/** @param {string} name */
function brokenInvariant(name) {
  return typeError(`The proxy's '${name}' trap gave a result that its target does not allow`);
}

/** Whether a write through the proxy reaches its target unseen. */
function hasNoDefineTraps(proxy) {
  const handler = proxy.$handler;
  return handler.$traps === undefined && !("defineProperty" in handler) && !("getOwnPropertyDescriptor" in handler);
}

/** The target's property, if it is not configurable. Only such a one restricts what a trap may answer. */
function fixedProperty(target, key) {
  if (target.$traps !== proxyTraps) {
    const attributes = $.attributes(target, key);
    if (!$.isKnown(attributes) || attributes & CONFIGURABLE) return undefined;
  }
  const property = getOwnProperty(target, key);
  return property === undefined || property.$flags & CONFIGURABLE ? undefined : property;
}

/** Checks a trap's claim that the target has no such property. @param {string} name */
function requireHideable(target, key, name) {
  if (!$.isKnown(key)) return;
  const property = getOwnProperty(target, key);
  if (property !== undefined && (!(property.$flags & CONFIGURABLE) || !isExtensible(target))) {
    throw brokenInvariant(name);
  }
}

/** Whether a trap that reports success did so. An opaque answer counts as one. */
function trapSucceeded(answer) {
  return $.isOpaque(answer) || !!answer;
}

/** @type {Required<Omit<Traps, "keys" | "set">> & { set(...values: any[]): boolean }} */
const proxyTraps = {
  get(proxy, key, receiver) {
    const target = proxyTarget(proxy);
    const handler = proxy.$handler;
    const trap = getMethod(handler, "get");
    if (trap === undefined) return $.get(target, key, receiver);
    const value = $.call(trap, handler, target, key, receiver);
    const fixed = fixedProperty(target, key);
    if (fixed === undefined || fixed.$flags & WRITABLE || fixed.$get !== undefined) return value;
    if (differs(value, fixed.$value)) throw brokenInvariant("get");
    return value;
  },
  set(proxy, key, value, receiver) {
    const target = proxyTarget(proxy);
    const handler = proxy.$handler;
    const trap = getMethod(handler, "set");
    if (trap === undefined) return setProperty(target, key, value, receiver);
    if (!trapSucceeded($.call(trap, handler, target, key, value, receiver))) return false;
    const fixed = fixedProperty(target, key);
    if (fixed === undefined || fixed.$flags & WRITABLE || fixed.$set !== undefined) return true;
    if (fixed.$has === ACCESSOR_FIELDS || differs(value, fixed.$value)) throw brokenInvariant("set");
    return true;
  },
  has(proxy, key) {
    const target = proxyTarget(proxy);
    const handler = proxy.$handler;
    const trap = getMethod(handler, "has");
    if (trap === undefined) return key in target;
    const answer = $.call(trap, handler, target, key);
    if ($.isOpaque(answer)) return opaqueBoolean();
    if (!answer) requireHideable(target, key, "has");
    return !!answer;
  },
  deleteProperty(proxy, key) {
    const target = proxyTarget(proxy);
    const handler = proxy.$handler;
    const trap = getMethod(handler, "deleteProperty");
    if (trap === undefined) return deleteProperty(target, key);
    if (!trapSucceeded($.call(trap, handler, target, key))) return false;
    requireHideable(target, key, "deleteProperty");
    return true;
  },
};

function callProxy(proxy, receiver, values, newTarget) {
  const target = proxyTarget(proxy);
  const handler = proxy.$handler;
  if (newTarget === undefined) {
    const trap = getMethod(handler, "apply");
    return trap === undefined ? $.apply(target, receiver, values) : $.call(trap, handler, target, receiver, values);
  }
  const trap = getMethod(handler, "construct");
  if (trap === undefined) return $.construct(target, values, newTarget);
  return requireObject($.call(trap, handler, target, values, newTarget));
}

function proxyGetPrototypeOf(proxy) {
  const target = proxyTarget(proxy);
  const handler = proxy.$handler;
  const trap = getMethod(handler, "getPrototypeOf");
  if (trap === undefined) return getPrototypeOf(target);
  const prototype = requirePrototype($.call(trap, handler, target));
  if (!isExtensible(target) && differs(prototype, getPrototypeOf(target))) throw brokenInvariant("getPrototypeOf");
  return prototype;
}

/** @returns {boolean} */
function proxySetPrototypeOf(proxy, prototype) {
  const target = proxyTarget(proxy);
  const handler = proxy.$handler;
  const trap = getMethod(handler, "setPrototypeOf");
  if (trap === undefined) return setPrototypeOf(target, prototype);
  if (!trapSucceeded($.call(trap, handler, target, prototype))) return false;
  if (!isExtensible(target) && differs(prototype, getPrototypeOf(target))) throw brokenInvariant("setPrototypeOf");
  return true;
}

/** @returns {boolean} */
function proxyIsExtensible(proxy) {
  const target = proxyTarget(proxy);
  const handler = proxy.$handler;
  const trap = getMethod(handler, "isExtensible");
  if (trap === undefined) return isExtensible(target);
  const answer = !!$.call(trap, handler, target);
  const truth = isExtensible(target);
  if (differs(answer, truth)) throw brokenInvariant("isExtensible");
  return truth;
}

/** @returns {boolean} */
function proxyPreventExtensions(proxy) {
  const target = proxyTarget(proxy);
  const handler = proxy.$handler;
  const trap = getMethod(handler, "preventExtensions");
  if (trap === undefined) return preventExtensions(target);
  const answer = $.call(trap, handler, target);
  if ($.isOpaque(answer)) return true;
  if (answer && isExtensible(target)) throw brokenInvariant("preventExtensions");
  return !!answer;
}

/** @returns {Descriptor | undefined} */
function proxyGetOwnProperty(proxy, key) {
  const target = proxyTarget(proxy);
  const handler = proxy.$handler;
  const trap = getMethod(handler, "getOwnPropertyDescriptor");
  if (trap === undefined) return getOwnProperty(target, key);
  const answer = $.call(trap, handler, target, key);
  if ($.isUntracked(answer)) return opaqueBoolean() ? toDescriptor(answer) : undefined;
  if (answer === undefined) {
    requireHideable(target, key, "getOwnPropertyDescriptor");
    return undefined;
  }
  requireObject(answer);
  const current = getOwnProperty(target, key);
  const extensible = isExtensible(target);
  const descriptor = toDescriptor(answer);
  descriptor.$has = descriptor.$has & (HAS_GETTER | HAS_SETTER) ? ACCESSOR_FIELDS : DATA_FIELDS;
  if (!isCompatible(extensible, descriptor, current) || overstatesFixity(descriptor, current)) {
    throw brokenInvariant("getOwnPropertyDescriptor");
  }
  return descriptor;
}

/**
 * Whether a descriptor promises that a property will not change, while the target's still can.
 * @param {Descriptor} descriptor
 * @param {Descriptor | undefined} current
 */
function overstatesFixity(descriptor, current) {
  const cleared = descriptor.$has & ~descriptor.$flags;
  if (current === undefined || current.$flags & CONFIGURABLE) return (cleared & CONFIGURABLE) !== 0;
  return (cleared & current.$flags & WRITABLE) !== 0;
}

/** @param {Descriptor} descriptor @returns {boolean} */
function proxyDefineOwnProperty(proxy, key, descriptor) {
  const target = proxyTarget(proxy);
  const handler = proxy.$handler;
  const trap = getMethod(handler, "defineProperty");
  if (trap === undefined) return defineOwnProperty(target, key, descriptor);
  const answer = $.call(trap, handler, target, key, fromDescriptor(descriptor));
  if ($.isOpaque(answer)) return true;
  if (!answer) return false;
  const current = getOwnProperty(target, key);
  if (!isCompatible(isExtensible(target), descriptor, current) || overstatesFixity(descriptor, current)) {
    throw brokenInvariant("defineProperty");
  }
  return true;
}

/** @returns {any[]} */
function proxyOwnKeys(proxy) {
  const target = proxyTarget(proxy);
  const handler = proxy.$handler;
  const trap = getMethod(handler, "ownKeys");
  if (trap === undefined) return ownKeys(target);
  const keys = listFromArrayLike($.call(trap, handler, target));
  if ($.isUntracked(keys)) return ownKeys(target);
  if (!$.isKnown(keys.length)) return keys;
  for (let index = 0; index < keys.length; index++) {
    const key = keys[index];
    if (!$.isKnown(key)) return keys;
    if (typeof key !== "string" && typeof key !== "symbol") throw brokenInvariant("ownKeys");
    if (indexIn(keys, key) < index) throw brokenInvariant("ownKeys");
  }
  const extensible = isExtensible(target);
  const real = ownKeys(target);
  for (let index = 0; index < real.length; index++) {
    const required = fixedProperty(target, real[index]) !== undefined || !extensible;
    if (required && indexIn(keys, real[index]) < 0) throw brokenInvariant("ownKeys");
  }
  if (!extensible && keys.length !== real.length) throw brokenInvariant("ownKeys");
  return keys;
}

function newProxy(target, handler) {
  requireObject(target);
  requireObject(handler);
  if ($.isUntracked(target) || $.isUntracked(handler)) return opaqueResult();
  const proxy = typeof target === "function" ? $.createFunction(null) : $.create(null);
  proxy.$traps = proxyTraps;
  proxy.$target = target;
  proxy.$handler = handler;
  if (typeof target === "function") {
    proxy.$call = callProxy;
    proxy.$constructs = $.isConstructor(target);
  }
  return proxy;
}

{
  // It is a constructor with no `prototype`, which no syntax makes.
  const constructor = $.createFunction(functionPrototype);
  constructor.$constructs = true;
  constructor.$call = (_callee, _receiver, values, newTarget) => {
    if (newTarget === undefined) throw typeError("Constructor Proxy requires 'new'");
    return newProxy(values[0], values[1]);
  };
  setLength(constructor, 2);
  $.define(constructor, "name", "Proxy", CONFIGURABLE);
  defineMembers(defineGlobal("Proxy", constructor), {
    revocable(target, handler) {
      const proxy = newProxy(target, handler);
      const revoke = anonymous(() => {
        proxy.$target = null;
        proxy.$handler = null;
      });
      return { proxy, revoke };
    },
  });
}
