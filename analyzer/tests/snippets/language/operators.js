const holder = { none: null, value: 0, self() { return this === holder; } };
let evaluated = 0;
console.log(`${typeof holder.none?.a.b[evaluated++]} ${typeof holder.missing?.(evaluated++)} ${evaluated}`); // prints: undefined undefined 0
console.log(`${holder?.self()} ${holder.self?.()} ${(holder?.self)()} ${(0, holder.self)()}`); // prints: true true true false
console.log(`${delete holder.none?.a} ${delete holder?.none} ${"none" in holder}`); // prints: true true false
console.log(holder.none?.a ? "taken" : "not taken"); // prints: not taken

holder.value ??= evaluated++;
holder.value &&= evaluated++;
holder.value ||= "set";
console.log(`${holder.value} ${evaluated}`); // prints: set 0

function logical(a, b) {
  return [(a ||= 1), (a &&= 2), (b ??= a), a, b].join();
}
console.log(logical(0, null)); // prints: 1,2,2,2,2

function updates(text, big) {
  return [typeof text++, text, big--, --big].join();
}
console.log(updates("1", 5n)); // prints: number,2,5,3

const symbol = Symbol("described");
let assigned;
assigned ??= () => {};
const { fallback = class {} } = {};
const named = { plain: function () {}, [symbol]: () => {}, get [1 + 1]() {}, kept: function own() {} };
const getter = Object.getOwnPropertyDescriptor(named, 2).get;
console.log([assigned, fallback, named.plain, named[symbol], getter, named.kept].map((it) => it.name).join()); // prints: assigned,fallback,plain,[described],get 2,own

const tag = (strings, ...values) => ({ strings, values });
const tagged = () => tag`a${1}\n${2}\unicode`;
console.log(JSON.stringify([tagged().strings, tagged().strings.raw, tagged().values])); // prints: [["a","\n",null],["a","\\n","\\unicode"],[1,2]]
console.log(`${tagged().strings === tagged().strings} ${tag`a`.strings === tag`a`.strings}`); // prints: true false
