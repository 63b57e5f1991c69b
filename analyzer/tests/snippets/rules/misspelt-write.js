const state = { saved: false, entries: [], total: 0 };
function show(button) {
  if (state.saved) alert(state.entries.length + state.total);
  state.saving = true; // likely: misspelt-write
  state.entry = []; // likely: misspelt-write
  button.disable = true; // likely: misspelt-write
  const body = {};
  body.totals = [state.total];
  return body;
}
function reset(kind) {
  if (kind === 1) state.totla = 1; // likely: misspelt-write
  if (kind === 2) state.totla = 2;
  if (kind === 3) state.totla = 3;
}
document.body.onclick = (event) => show(event.target) && reset(event.detail);
