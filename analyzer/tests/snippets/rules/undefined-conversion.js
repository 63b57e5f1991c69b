const names = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];
const counts = {};
const label = `Today is ${names[new Date().getDay()]}`; // likely: undefined-conversion
counts.seen = counts.seen + 1 || 1;
let total;
if (confirm()) total += 1; // likely: undefined-conversion: `total` is undefined here, and becomes NaN
Number(names[9]) || 0;
let last;
function isDue(now) {
  const elapsed = now - last;
  const late = now - last;
  return last === undefined || elapsed > 100 || late < 0;
}
function show(now) {
  const elapsed = now - last; // likely: undefined-conversion
  alert(elapsed);
  if (!last) last = now;
}
isDue(5);
if (confirm()) show(5);
