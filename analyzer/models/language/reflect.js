// `Reflect`.

defineNamespace("Reflect", {
  apply(target, receiver, values) {
    return $.apply(requireCallable(target), receiver, listFromArrayLike(values));
  },
  construct(target, values, ...rest) {
    requireConstructor(target);
    const newTarget = rest.length === 0 ? target : requireConstructor(rest[0]);
    return $.construct(target, listFromArrayLike(values), newTarget);
  },
  defineProperty(target, key, attributes) {
    if ($.isUntracked(target)) return opaqueBoolean();
    return defineOwnProperty(requireObject(target), toPropertyKey(key), toDescriptor(attributes));
  },
  deleteProperty(target, key) {
    return $.isUntracked(target) ? opaqueBoolean() : deleteProperty(requireObject(target), toPropertyKey(key));
  },
  get(target, key, ...rest) {
    if ($.isUntracked(target)) return opaqueResult();
    return $.get(requireObject(target), toPropertyKey(key), rest.length === 0 ? target : rest[0]);
  },
  getOwnPropertyDescriptor(target, key) {
    if ($.isUntracked(target)) return opaqueResult();
    return fromDescriptor(getOwnProperty(requireObject(target), toPropertyKey(key)));
  },
  getPrototypeOf(target) {
    return getPrototypeOf(requireObject(target));
  },
  has(target, key) {
    requireObject(target);
    return toPropertyKey(key) in target;
  },
  isExtensible(target) {
    return $.isUntracked(target) ? opaqueBoolean() : isExtensible(requireObject(target));
  },
  ownKeys(target) {
    return $.isUntracked(target) ? opaqueResult() : ownKeys(requireObject(target));
  },
  preventExtensions(target) {
    return $.isUntracked(target) ? opaqueBoolean() : preventExtensions(requireObject(target));
  },
  set(target, key, value, ...rest) {
    if ($.isUntracked(target)) return opaqueBoolean();
    return setProperty(requireObject(target), toPropertyKey(key), value, rest.length === 0 ? target : rest[0]);
  },
  setPrototypeOf(target, prototype) {
    return setPrototypeOf(requireObject(target), requirePrototype(prototype));
  },
});
