// Evaluated text counts as a library. Its failures show at the app's line, and a costly call of it is opaque.
(0, eval)(`
  function titleOf(item) { return item.title.trim(); }
  function each(list, visit) { for (const item of list) visit(item); }
  function spin() { for (;;); }
`);
const answer = prompt();
if (answer === "title") titleOf({}); // likely: null-access: `titleOf({})` reads `trim` of undefined
spin().anything.goes;
if (answer === "names") each([{ name: "a" }, null], (item) => item.name); // likely: null-access: `item` is null here
