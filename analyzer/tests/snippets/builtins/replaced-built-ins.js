// The models keep working when an app replaces what they are written with.
const { TypeError: RealTypeError, Map: RealMap, Promise: RealPromise } = globalThis;
Array.prototype.push = Function.prototype.call = Function.prototype.apply = null;
Object = Symbol = TypeError = Promise = Map = null;

console.log([...new RealMap([[1, 2]]).values()].concat([3]).map((value) => value * 2).join()); // prints: 4,6
try {
  [].reduce(() => 0);
} catch (error) {
  console.log(error instanceof RealTypeError); // prints: true
}
RealPromise.all([(async () => 1)()]).then((values) => console.log(values[0])); // prints: 1
