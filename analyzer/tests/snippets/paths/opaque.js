// What is not modelled raises no alarm, and a path that hangs on it is only possible.
const unknown = new Error().stack;
unknown.split("\n")[1].trim();
if (unknown.length > 100) null.x; // possible: null-access
if (unknown.length > 50) unknown.length;
undefined.y; // possible: null-access
