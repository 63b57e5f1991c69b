const list = [3, 1, 2];
console.log(list.push(5, 4), list.pop(), list.shift(), list.unshift(0), list.join()); // prints: 5 4 3 4 0,1,2,5
console.log(list.splice(1, 2, "a").join(), list.join(), list.slice(-2).join()); // prints: 1,2 0,a,5 a,5
console.log([1, [2, [3]]].flat(Infinity).concat([4], 5).join("")); // prints: 12345
console.log([NaN].includes(NaN), [NaN].indexOf(NaN), [, 1].indexOf(undefined)); // prints: true -1 -1
console.log([1, , 3].map((value) => value * 2).join(), [1, 2, 3].reduceRight((a, b) => a + "" + b)); // prints: 2,,6 321
console.log([10, 9, undefined, 1].sort().join(), [10, 9, 1].toSorted((a, b) => a - b).join()); // prints: 1,10,9, 1,9,10

// As in V8, a comparison that is never negative moves nothing.
console.log([3, 1, 2].sort((a, b) => a > b).join()); // prints: 3,1,2

const circular = [1];
circular.push(circular, 2);
console.log(String(circular)); // prints: 1,,2

const arrayLike = { 0: "a", length: 1 };
Array.prototype.push.call(arrayLike, "b");
console.log(Array.from(arrayLike, (letter, index) => letter + index).join()); // prints: a0,b1

class Stack extends Array {}
console.log(Stack.of(1, 2).filter((value) => value > 1) instanceof Stack); // prints: true
