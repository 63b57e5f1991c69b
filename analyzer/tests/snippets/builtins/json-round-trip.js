// Data with unknown primitives keeps its shape through JSON, and other unknown text gives an opaque value.
const id = Date.now();
const [first, second] = JSON.parse(JSON.stringify([{ id, title: `a"${id}`, done: false }, 2]));
console.log(first.id === id, first.title, first.done, second); // prints: true … false 2
try {
  // It may be infinite, which is written as null.
  console.log(JSON.parse(JSON.stringify([1 / Math.round(Math.random()), 2]))[1]); // prints: …
} catch {
  // Text that is not known may be no JSON.
}
