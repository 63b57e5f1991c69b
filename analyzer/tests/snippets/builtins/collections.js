const map = new Map([["a", 1], [NaN, 2], [-0, 3]]);
console.log(map.get(NaN), map.get(0), map.has("b"), map.size); // prints: 2 3 false 3

// An iteration sees what is added and deleted meanwhile.
const set = new Set([1, 2, 3]);
const seen = [];
for (const value of set) {
  seen.push(value);
  if (value === 1) set.delete(2);
  if (value === 3) {
    set.clear();
    set.add(4);
  }
}
console.log(seen.join()); // prints: 1,3,4

const key = {};
console.log(new WeakMap([[key, 1]]).get(key), new WeakSet().has(key), new WeakRef(key).deref() === key); // prints: 1 false true
console.log(Map.groupBy([1, 2, 3], (value) => value % 2).get(1).join()); // prints: 1,3
