// What the shortcuts for known values must get right too.
const signed = (number) => (Object.is(number, -0) ? "-0" : number);
function arithmetic(a, b) {
  return [a % b, a & b, a | b, a ^ b, a >> b, -a].map(signed).join();
}
console.log(arithmetic(-6, 3)); // prints: -0,2,-5,-7,-1,6
console.log(arithmetic(2 ** 31, 33)); // prints: 2,0,-2147483615,-2147483615,-1073741824,-2147483648
console.log(arithmetic(-0, -1)); // prints: -0,0,-1,-1,0,0
console.log(arithmetic(5.5, NaN)); // prints: NaN,0,5,5,5,-5.5

function loose(a, b) {
  return a == b;
}
console.log([loose(null, undefined), loose(null, 0), loose({}, undefined), loose("1", "1.0"), loose("1", 1)].join()); // prints: true,false,false,false,true

// A call sees nothing of the one that had its frame before.
function early(reads, given) {
  if (reads) return late; // likely: undeclared-variable
  let late = given;
  return late;
}
console.log(`${early(false, "first")} ${typeof early(false)}`); // prints: first undefined
try {
  early(true);
} catch (error) {
  console.log(error.name); // prints: ReferenceError
}
function Made() {
  return new.target ? undefined : "called";
}
console.log(`${typeof new Made()} ${Made()}`); // prints: object called

function sloppy() {
  return this === globalThis ? "global" : typeof this;
}
function strict() {
  "use strict";
  return typeof this;
}
console.log([sloppy(), sloppy.call(1), sloppy.call(null), strict(), strict.call(1)].join()); // prints: global,object,global,undefined,number

function lookUp(object, key) {
  return `${key in object} ${object[key] ?? "none"}`;
}
const inheriting = Object.setPrototypeOf([, "own"], { 0: "inherited", get name() { return "got"; } });
console.log([0, "1", -0, 1.5, "name"].map((key) => lookUp(inheriting, key)).join()); // prints: true inherited,true own,true inherited,false none,true got

Object.defineProperty(globalThis, "computedGlobal", { get: () => "by a getter" });
console.log(computedGlobal); // prints: by a getter
