const order = [];
const note = (name) => (order.push(name), name);

class Base {
  [note("key")] = note("field");
  #secret = 1;
  static #count = 0;
  static {
    note(`static ${this.name}`);
  }
  constructor(parameter = note("parameter")) {
    Base.#count++;
    this.madeBy = new.target.name;
  }
  get #doubled() {
    return this.#secret * 2;
  }
  #bump() {
    return ++this.#secret;
  }
  describe() {
    return `${this.#bump()} ${this.#doubled}`;
  }
  static has(value) {
    return #secret in value;
  }
  static get count() {
    return Base.#count;
  }
}

class Derived extends Base {
  own = note(`own ${typeof super.describe}`);
  arrow = () => this.own;
  constructor() {
    const start = () => super();
    try {
      this;
    } catch (error) {
      note(error.name);
    }
    start();
  }
  describe() {
    return (() => `derived ${super.describe()}`)();
  }
}

class Implicit extends Derived {}

const instance = new Implicit();
console.log(order.join()); // prints: key,static Base,ReferenceError,field,parameter,own function
console.log(`${instance.describe()}, ${instance.madeBy}, ${instance.arrow.call(null)}, ${instance.arrow.name}`); // prints: derived 2 4, Implicit, own function, arrow
console.log(`${Base.has(instance)} ${Base.has({})} ${Implicit.count} ${Object.keys(instance)}`); // prints: true false 1 key,madeBy,own,arrow

function failure(Class) {
  try {
    return typeof new Class();
  } catch (error) {
    return error.name;
  }
}
const withoutSuper = class extends Base { constructor() {} }; // likely: undeclared-variable
console.log(failure(withoutSuper)); // prints: ReferenceError
const superTwice = class extends Base { constructor() { super(); super(); } }; // likely: uncaught-exception
console.log(failure(superTwice)); // prints: ReferenceError
const returnsPrimitive = class extends Base { constructor() { super(); return 1; } }; // likely: uncaught-exception
console.log(failure(returnsPrimitive)); // prints: TypeError
console.log(failure(class extends Base { constructor() { return () => {}; } })); // prints: function
const assignsOwnName = class Own { constructor() { Own = 1; } }; // likely: uncaught-exception
console.log(failure(assignsOwnName)); // prints: TypeError
console.log(failure(class { #method() {} constructor() { this.#method = 1; } })); // prints: TypeError

const literal = {
  __proto__: { greet: () => "hello" },
  greet() {
    return `${super.greet()} again`;
  },
};
console.log(literal.greet()); // prints: hello again
