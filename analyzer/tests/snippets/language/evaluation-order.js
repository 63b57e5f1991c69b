// Each variable here lives in a register, which a later operand overwrites.
function operands(a) {
  return [a + (a = 10), a, a++ + a, (a += a *= 2), `${a}${(a = 1)}`].join();
}
console.log(operands(1)); // prints: 11,10,21,33,331

function targets(object, key) {
  const first = object;
  object[key] = (object = null), (key = "b");
  first[key] = key = "c";
  return JSON.stringify(first);
}
console.log(targets({}, "a")); // prints: {"a":null,"b":"c"}

function callee(run, value) {
  return run(value, (value = 2), (run = null));
}
console.log(callee((...values) => JSON.stringify(values), 1)); // prints: [1,2,null]

function partly(value) {
  value = { old: value, again: value };
  value = value.missing || [value.old];
  try {
    value = [1, null.property];
  } catch {}
  return value.join();
}
console.log(partly(7)); // prints: 7

function discriminant(value) {
  switch (value) {
    case (value = 2):
      return "changed";
    case 1:
      return "kept";
  }
}
console.log(discriminant(1)); // prints: kept

const steps = [];
const key = { toString: () => (steps.push("key"), "count") };
const counter = { count: "1" };
counter[key] = (steps.push("value"), counter.count++ + 1);
console.log(`${steps} ${counter.count}`); // prints: value,key 2
