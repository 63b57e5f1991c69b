// Evaluated text counts as a library. Its failures show at the app's line, and a costly call of it is opaque.
(0, eval)(`
  function titleOf(item) { return item.title.trim(); }
  function each(list, visit) { for (const item of list) visit(item); }
  function spin() { for (;;); }
`);
spin().anything.goes;
if (confirm()) titleOf({}); // likely: null-access: `titleOf({})` reads `trim` of undefined
each([{ name: "a" }, null], (item) => item.name); // likely: null-access: `item` is null here
