const prices = new Map([["0", { cents: 1 }], ["1", { cents: 2 }]]);
const key = String(Math.floor(Math.random() * 3));
if (prices.has(key)) prices.get(key).cents.toFixed();

// An order that is not known keeps the elements.
[1, 2, 3, 4, 5, 6].sort(() => Math.random() - 0.5).forEach((value) => value.toFixed());

const rows = [{ id: 1 }, { id: 2 }, { id: 3 }];
rows.splice(Math.floor(Math.random() * rows.length), 1)[0].id.toFixed();

prices.get(key).cents; // likely: null-access
