// A web API refuses too few arguments. The language's own built-ins take them as undefined.
console.log(parseInt(), "a".includes()); // prints: NaN false
console.log(document.body.getAttribute(undefined)); // prints: null
try {
  document.body.removeEventListener("click");
} catch (error) {
  console.log(error.name, error.message.endsWith("2 arguments required, but only 1 present.")); // prints: TypeError true
}
