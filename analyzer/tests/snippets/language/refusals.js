function outcome(action) {
  try {
    return action();
  } catch (error) {
    return error.name;
  }
}
const loud = {
  [Symbol.toPrimitive]() {
    throw new RangeError("converted too early");
  },
};
const nothing = null;
console.log(outcome(() => nothing[loud]++), outcome(() => (nothing[loud] += 1))); // prints: TypeError TypeError
console.log(outcome(() => Symbol() * loud), outcome(() => Symbol() + loud)); // prints: TypeError RangeError

class WriteOnly {
  set #value(value) {}
  read() {
    return this.#value;
  }
}
console.log(outcome(() => new WriteOnly().read())); // prints: TypeError
console.log(outcome(() => class { static ["prototype"]() {} })); // prints: TypeError
