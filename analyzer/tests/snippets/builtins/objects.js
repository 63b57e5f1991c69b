"use strict";
function failure(action) {
  try {
    action();
  } catch (error) {
    return error.name;
  }
}

const point = Object.defineProperty({ b: 1, 2: 1, a: 1 }, "hidden", { value: 1 });
console.log(Object.keys(point).join(), Reflect.ownKeys(point).join()); // prints: 2,b,a 2,b,a,hidden
console.log(failure(() => Object.defineProperty(point, "hidden", { value: 2 }))); // prints: TypeError
console.log(Reflect.set(Object.freeze(point), "a", 2), Object.isFrozen(point)); // prints: false true

const keys = [];
for (const key in Object.create({ a: 1, b: 1 }, { b: { value: 1 }, c: { enumerable: true } })) keys.push(key);
console.log(keys.join()); // prints: c,a

function Pair(first, second) {
  this.text = first + second;
}
const Bound = Pair.bind(null, "a");
console.log(new Bound("b").text, new Bound("") instanceof Pair, Bound.name, Bound.length); // prints: ab true bound Pair 1
console.log(new Function("a", "b", "return a * b")(6, 7)); // prints: 42

class Invalid extends RangeError {}
const error = new Invalid("too big", { cause: 7 });
console.log(String(error), error.cause, Object.prototype.toString.call(error)); // prints: RangeError: too big 7 [object Error]
