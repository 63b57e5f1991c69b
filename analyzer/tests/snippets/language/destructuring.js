/** What `use` does to an iterator over 1, 2 and 3. */
function trail(use) {
  const steps = [];
  let count = 0;
  const iterator = {
    [Symbol.iterator]: () => iterator,
    next: () => (steps.push("next"), { value: ++count, done: count > 3 }),
    return: () => (steps.push("return"), {}),
  };
  try {
    use(iterator);
  } catch (error) {
    steps.push(error.name);
  }
  return steps.join();
}
console.log(trail(([]) => {})); // prints: return
console.log(trail(([, second]) => {})); // prints: next,next,return
console.log(trail(([first, ...others]) => {})); // prints: next,next,next,next
console.log(trail(([[nested]]) => {})); // prints: next,return,TypeError
console.log(trail((values) => { for (const value of values) if (value > 1) break; })); // prints: next,next,return
console.log(trail((values) => { for (const value of values) continue; })); // prints: next,next,next,next
console.log(trail((values) => { for (const value of values) return; })); // prints: next,return
console.log(trail((values) => { for (const value of values) value(); })); // prints: next,return,TypeError

const key = "computed";
const { a, b: { c = "default" } = {}, [key]: d, ...rest } = { a: 1, computed: 2, e: 3, f: 4 };
console.log(JSON.stringify([a, c, d, rest])); // prints: [1,"default",2,{"e":3,"f":4}]

function swaps(x, y, holder = {}) {
  [x, y, holder.sum = x + y] = [y, x];
  ({ x: holder.x, y = 0 } = { x, y: null });
  return JSON.stringify([x, y, holder]);
}
console.log(swaps(1, 2)); // prints: [2,null,{"sum":3,"x":2}]

function takesItselfApart(node) {
  var { next: node, value } = node;
  return `${node.value} ${value}`;
}
console.log(takesItselfApart({ value: 1, next: { value: 2 } })); // prints: 2 1

const sparse = [1, , ...[2, 3], , 4, ,];
console.log(`${sparse.length} ${Object.keys(sparse)} ${Math.max(0, ...[5, 6], 1)}`); // prints: 7 0,2,3,5 6
console.log(JSON.stringify({ ...null, ..."ab", 0: "c", __proto__: { hidden: 1 } })); // prints: {"0":"c","1":"b"}
