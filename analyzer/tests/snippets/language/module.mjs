console.log(`${typeof this} ${hoisted.name} ${typeof unset}`); // prints: undefined hoisted undefined

export default function hoisted() {}
export var unset;
export let count = await Promise.resolve(1);
export const read = () => count;

for await (const step of [Promise.resolve(2), 3]) count += step;
console.log(`${read()}`); // prints: 6
