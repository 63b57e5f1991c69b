const names = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];
const counts = {};
const label = `Today is ${names[new Date().getDay()]}`; // likely: undefined-conversion
counts.seen = counts.seen + 1 || 1;
let total;
if (confirm()) total += 1; // likely: undefined-conversion: `total` is undefined here, and becomes NaN
Number(names[9]) || 0;
