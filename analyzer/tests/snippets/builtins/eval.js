function next(count) {
  return eval("count + 1");
}
console.log(eval("1 + 2"), next(1)); // prints: 3 …
