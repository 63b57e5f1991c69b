// An arrow with a scope of its own for its body lies in a function whose `arguments` it does not capture.
function outer() {
  const add = (first, second = 2) => {
    var sum = first + second;
    return sum;
  };
  return add(arguments[0]);
}
console.log(outer(1)); // prints: 3
