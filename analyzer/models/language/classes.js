// What lowered classes, literals, `instanceof` and `with` need.

/** @type {Hooks["setUpClass"]} */
function setUpClass(constructor, hasParent, parent) {
  let inherited = objectPrototype;
  if (hasParent) {
    if ($.isUntracked(parent)) {
      inherited = openObject("a member of an opaque class");
      const standIn = $.createFunction(functionPrototype);
      $.open(standIn, "a member of an opaque class");
      standIn.$constructs = true;
      standIn.$call = constructOpaqueParent;
      $.setPrototype(constructor, standIn);
    } else if (parent === null) {
      inherited = null;
    } else {
      if (!$.isConstructor(parent)) {
        throw typeError(`Class extends value ${describeValue(parent)} is not a constructor or null`);
      }
      inherited = parent.prototype;
      if ($.isUntracked(inherited)) inherited = openObject("a member of an opaque class");
      else if (inherited !== null) requireObject(inherited);
      $.setPrototype(constructor, parent);
    }
  }
  const prototype = $.create(inherited);
  $.define(constructor, "prototype", prototype, 0);
  $.define(prototype, "constructor", constructor, HIDDEN);
  return prototype;
}

/** A new object that may have any property. @param {string} reason */
function openObject(reason, prototype = objectPrototype) {
  const object = $.create(prototype);
  $.open(object, reason);
  return object;
}

function constructOpaqueParent(_callee, _receiver, values, newTarget) {
  exposeValues(values);
  return $.create(prototypeFor(newTarget, objectPrototype));
}

/** @type {Hooks["superBase"]} */
function superBase(method, receiver) {
  const home = method.$home ?? findHome(method, receiver);
  return home === undefined ? $.opaque("`super` in a method whose class is not known") : getPrototypeOf(home);
}

function findHome(method, receiver) {
  if ($.isUntracked(receiver) || !$.isObject(receiver)) return undefined;
  // A proxy has no prototype of its own, and its target's are the ones that hold the method.
  let object = receiver;
  while (object.$traps === proxyTraps) object = proxyTarget(object);
  for (; !$.isUntracked(object) && object !== null; object = $.getPrototype(object)) {
    if ($.hasOwn(object, method.name) && $.ownValue(object, method.name) === method) return object;
    const keys = $.ownKeys(object);
    for (let index = 0; index < keys.length; index++) {
      const value = $.ownValue(object, keys[index]);
      if (($.isKnown(value) && value === method) || $.ownSetter(object, keys[index]) === method) return object;
    }
  }
  return undefined;
}

/** @type {Hooks["superConstructor"]} */
function superConstructor(constructor) {
  return $.getPrototype(constructor);
}

/** @type {Hooks["setLiteralPrototype"]} */
function setLiteralPrototype(object, value) {
  if ($.isUntracked(value)) $.open(object, "a property of an opaque prototype");
  else if (value === null || $.isObject(value)) $.setPrototype(object, value);
}

/** @type {Hooks["instanceOf"]} */
function instanceOf(value, target) {
  if ($.isUntracked(target)) return opaqueBoolean();
  if (!$.isObject(target)) throw typeError("Right-hand side of 'instanceof' is not an object");
  const test = target[symbols.hasInstance];
  if ($.isUntracked(test)) return opaqueBoolean();
  if (test === functionHasInstance) return ordinaryHasInstance(target, value);
  if (test !== undefined && test !== null) return !!$.call(requireCallable(test), target, value);
  if (typeof target !== "function") throw typeError("Right-hand side of 'instanceof' is not callable");
  return ordinaryHasInstance(target, value);
}

/** @returns {boolean} */
function ordinaryHasInstance(constructor, value) {
  if ($.isUntracked(value) || $.isUntracked(constructor)) return opaqueBoolean();
  if (typeof constructor !== "function") return false;
  if (constructor.$arguments !== undefined) return instanceOf(value, constructor.$target);
  if (!$.isObject(value)) return false;
  return inheritsFrom(value, requireObject(constructor.prototype));
}

/** Whether `prototype` is among the object's prototypes. */
function inheritsFrom(object, prototype) {
  if ($.isUntracked(prototype)) return opaqueBoolean();
  for (let current = object; ; ) {
    current = current.$traps === proxyTraps ? proxyGetPrototypeOf(current) : $.getPrototype(current);
    if ($.isUntracked(current)) return opaqueBoolean();
    if (current === prototype) return true;
    if (current === null) return false;
  }
}

/** @type {Hooks["templateObject"]} */
function templateObject(site, cooked, raw) {
  const templates = ($.page().$templates ??= $.create(null));
  if (templates[site] === undefined) {
    setIntegrity(raw, true);
    $.define(cooked, "raw", raw, 0);
    setIntegrity(cooked, true);
    templates[site] = cooked;
  }
  return templates[site];
}

/** @type {Hooks["enterWith"]} */
function enterWith(value) {
  return toObject(value);
}

/** @type {Hooks["withHas"]} */
function withHas(object, name) {
  if (!(name in object)) return false;
  const blocked = object[symbols.unscopables];
  return $.isOpaque(blocked) || !$.isObject(blocked) || !blocked[name];
}

/** @type {Hooks["importModule"]} */
function importModule(specifier) {
  let name;
  try {
    name = `${specifier}`;
  } catch (error) {
    return rejectedPromise(error);
  }
  return loadModule(name);
}

/** A platform that can load modules puts its own function here. @param {string} name */
let loadModule = (name) => resolvedPromise($.loadedModule(name) ?? $.opaque("a module that is imported dynamically"));
