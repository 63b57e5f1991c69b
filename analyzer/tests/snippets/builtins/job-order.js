const order = [];
const note = (name) => () => order.push(name);

Promise.resolve().then(note("a1")).then(note("a2")).then(note("a3")).then(note("a4"));
// Following a promise takes two more jobs.
new Promise((resolve) => resolve(Promise.resolve())).then(note("followed"));
(async () => {
  await null;
  order.push("awaited");
})();
Promise.reject(0).finally(note("finally")).catch(note("caught"));
Promise.all([1, Promise.resolve(2)]).then(note("all"));

async function* numbers() {
  yield 1;
  yield* [2, Promise.resolve(3)];
}

(async () => {
  const values = [];
  for await (const value of numbers()) values.push(value);
  console.log(order.join(" ")); // prints: a1 awaited finally a2 all a3 followed a4 caught
  console.log(values.join()); // prints: 1,2,3
})();
