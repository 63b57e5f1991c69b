function attempt(run) {
  try {
    return String(run());
  } catch (error) {
    return error.name;
  }
}

console.log(attempt(() => [typeof later, hoisted].join())); // prints: function,
function later() {}
var hoisted = 1;

function deadInEachRound() {
  const seen = [];
  for (const round of [0, 1]) {
    switch (round) {
      case 0:
        let value = "set";
      default:
        try {
          seen.push(value);
        } catch (error) {
          seen.push(error.name);
        }
    }
  }
  return seen.join();
}
console.log(deadInEachRound()); // prints: set,ReferenceError
const laterParameter = () => ((a = b, b) => a)(); // likely: undeclared-variable
console.log(attempt(laterParameter)); // prints: ReferenceError
console.log(attempt(() => { const read = () => late; read(); let late; })); // prints: ReferenceError
const loopsOverItself = () => { const item = [1]; for (const item of item); }; // likely: undeclared-variable
console.log(attempt(loopsOverItself)); // prints: ReferenceError
const assignsConstant = () => { const fixed = 1; fixed++; }; // likely: uncaught-exception
console.log(attempt(assignsConstant)); // prints: TypeError
console.log(attempt(function own() { own = 1; return typeof own; })); // prints: function
const strictOwnName = function own() { "use strict"; own = 1; }; // likely: uncaught-exception
console.log(attempt(strictOwnName)); // prints: TypeError

const readers = [];
for (let index = 0, first = () => index; index < 3; index++) readers.push(first, () => index);
for (const name in { a: 1, b: 2 }) readers.push(() => name);
console.log(readers.map((read) => read()).join()); // prints: 0,0,0,1,0,2,a,b

function separateBody(value, read = () => value) {
  var value = value + 1;
  return [value, read()].join();
}
console.log(separateBody(1)); // prints: 2,1

function fromBlocks() {
  const before = typeof inner;
  {
    function inner() {}
  }
  return [before, typeof inner].join();
}
console.log(fromBlocks()); // prints: undefined,function

function mapped(a, b, c) {
  a = "parameter";
  arguments[1] = "element";
  c = "not passed";
  return [arguments[0], b, arguments[2], arguments.length].join();
}
console.log(mapped(1, 2)); // prints: parameter,element,,2

function within(object, shadowed, plain) {
  with (object) {
    shadowed += 1;
    plain += 1;
    return [self() === object, (() => shadowed)(), plain, typeof nowhere].join();
  }
}
console.log(within({ shadowed: 10, self() { return this; } }, 1, 1)); // prints: true,11,2,undefined
