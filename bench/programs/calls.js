// Many small calls: recursion, methods, and a comparison that a sort calls.

/* exported work */

/** @type {(n: number) => number} */
function fibonacci(n) {
  return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2);
}

class Vector {
  /** @param {number} x @param {number} y */
  constructor(x, y) {
    this.x = x;
    this.y = y;
  }

  /** @param {Vector} other */
  plus(other) {
    return new Vector((this.x + other.x) % 1000, (this.y + other.y) % 1000);
  }

  size() {
    return Math.abs(this.x) + Math.abs(this.y);
  }
}

function work() {
  const [step, vectors] = [new Vector(37, 101), [new Vector(0, 0)]];
  for (let at = 0; at < 3000; at++) vectors.push(vectors[at].plus(step));
  vectors.sort((one, other) => one.size() - other.size());
  return fibonacci(23) + vectors[1500].size();
}
