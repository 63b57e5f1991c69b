// Loops and recursion of unknown length end, and the code after them is reached.
const count = Number(prompt());
const items = [];
let list = null;
for (let index = 0; index < count; index++) {
  items.push({ index });
  list = { next: list, label: "item " + index };
}
while (list) list = list.next;
const depth = (rest) => (rest > 0 ? depth(rest - 1) + 1 : 0);
depth(count);
if (items.length > 40) items[41].index; // possible: null-access
if (count === 30) items[30].index; // likely: null-access
