// No built-in throws, or fails to end, merely because a value is opaque.
const opaque = () => Function(new Error().stack)();
const any = opaque();
const nothing = () => {};

for (const name of Object.getOwnPropertyNames(Array.prototype)) {
  if (name !== "length") Array.prototype[name].call(opaque(), opaque(), opaque());
}
for (const name of Object.getOwnPropertyNames(Array.prototype)) {
  if (name !== "length" && name !== "constructor") [1, 2][name](opaque(), opaque());
}
for (const holder of [Object, Reflect, Array, Symbol, Map.prototype, Set.prototype, WeakMap.prototype, Object.prototype]) {
  for (const name of Object.getOwnPropertyNames(holder)) {
    const method = Object.getOwnPropertyDescriptor(holder, name).value;
    if (typeof method === "function" && name !== "constructor") method.call(opaque(), opaque(), opaque(), opaque());
  }
}
new Map(any).forEach(nothing);
new Set([any]).delete(any);
new Proxy(any, any);
Promise.all(any).then(any);
class Derived extends any {}
new Derived().method();
for (const key in any) nothing(key);
for (const [first] of any) nothing(first, ...any);

// What is copied from an opaque value may replace what was there.
Object.assign({ owner: null }, any).owner.name;
({ owner: null, ...any }).owner.name;
console.log("done"); // prints: done
