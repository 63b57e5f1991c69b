// A generator goes on after `yield*`, whatever that went over, and still returns from the middle of one.
function* parts() {
  for (const part of [[1], [], "ab", new Set([2])]) yield* part;
  yield 3;
}
console.log([...parts()].join()); // prints: 1,a,b,2,3

const early = parts();
early.next();
console.log(early.return(7).value + " " + early.next().done); // prints: 7 true
