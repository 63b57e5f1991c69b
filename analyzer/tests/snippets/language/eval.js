function reads(first) {
  const second = 2;
  return eval("[first + second, this.name, arguments.length, typeof new.target].join()");
}
console.log(reads.call({ name: "receiver" }, 1, 0)); // prints: 3,receiver,2,undefined

function writes() {
  let count = 1;
  eval("count += 1; let own = 5; count += own");
  return `${count} ${typeof own}`;
}
console.log(writes()); // prints: 7 undefined

var shadowed = "global";
const declares = () => {
  const look = () => shadowed;
  const before = look();
  eval("var shadowed = 'added'; function helper() { 'use strict'; return this; }");
  return [before, look(), typeof helper(), delete shadowed, look()].join();
};
console.log(declares(), typeof helper); // prints: global,added,undefined,true,global undefined

function strict() {
  "use strict";
  eval("var hidden = 1");
  return `${typeof hidden} ${eval("(function () { return typeof this; })()")}`;
}
console.log(strict()); // prints: undefined undefined

function indirect(shadowed) {
  return (0, eval)("let kept = 1; var shared = shadowed; shared");
}
console.log(indirect("local"), typeof kept, shared); // prints: global undefined global

function nested(depth) {
  return eval("let inner = depth + 1; eval('() => inner + depth')");
}
console.log(nested(1)()); // prints: 3

function clashes() {
  let taken;
  try {
    eval("var taken");
  } catch (error) {
    return error.name;
  }
}
console.log(clashes()); // prints: SyntaxError

class Base {
  greet() {
    return "hello";
  }
}
class Derived extends Base {
  #name = "you";
  constructor() {
    super();
    this.text = eval("`${super.greet()} ${this.#name}`");
  }
}
console.log(new Derived().text); // prints: hello you

console.log(((eval) => eval("not code"))((text) => text.length), eval(7)); // prints: 8 7

if (shadowed) function inArm() {}
console.log(typeof inArm); // prints: function
