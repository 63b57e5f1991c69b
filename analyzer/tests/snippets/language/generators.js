function* inner(trail) {
  try {
    trail.push(yield "first");
    yield "second";
  } catch (error) {
    yield `caught ${error}`;
  } finally {
    trail.push("closed");
  }
  return "result";
}

function* outer(trail) {
  try {
    trail.push(yield* inner(trail));
  } finally {
    yield "leaving";
  }
}

function drive(...methods) {
  const trail = [];
  const generator = outer(trail);
  for (const method of methods) {
    const { value, done } = generator[method](method);
    trail.push(done ? `done ${value ?? "with nothing"}` : value);
  }
  return trail.join();
}
console.log(drive("next", "next", "next", "next")); // prints: first,next,second,closed,result,leaving,done with nothing
console.log(drive("next", "throw", "next", "next")); // prints: first,caught throw,closed,result,leaving,done with nothing
console.log(drive("next", "return", "next")); // prints: first,closed,leaving,done return

function* operands(value) {
  return value + (yield value++) + value;
}
const sum = operands(1);
console.log(`${sum.next().value} ${sum.next(10).value}`); // prints: 1 13

try {
  (function* ({ early }) {})();
} catch (error) {
  console.log(error.name); // prints: TypeError
}

async function* source(trail) {
  try {
    yield Promise.resolve(1);
    yield* [2, 3];
  } finally {
    await null;
    trail.push("closed");
  }
}

(async () => {
  const trail = [];
  for await (const value of source(trail)) {
    trail.push(value);
    if (value === 2) break;
  }
  try {
    await (async ({ late }) => {})();
  } catch (error) {
    trail.push(error.name);
  }
  console.log(trail.join()); // prints: 1,2,closed,TypeError
})();
