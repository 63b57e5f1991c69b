// Many closures, each made, passed on and called a few times.

/* exported work */

/** @param {number} start */
function counter(start) {
  let count = start;
  return { add: (/** @type {number} */ amount) => (count += amount), read: () => count };
}

/** @typedef {(value: number) => number} Step */
/** @type {(first: Step, second: Step) => Step} */
const compose = (first, second) => (value) => second(first(value));

function work() {
  let total = 0;
  for (let round = 0; round < 3000; round++) {
    const { add, read } = counter(round);
    const step = compose((value) => value + round, (value) => value % 7);
    [1, 2, 3, 4].map(step).filter((value) => value !== round % 7).forEach((value) => add(value));
    total += read();
  }
  return total;
}
