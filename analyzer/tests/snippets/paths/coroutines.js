// Suspended frames survive forks and joins.
function* steps(answer) {
  const first = yield 1;
  if (answer === "short") return;
  yield { first };
}
async function run() {
  const walk = steps(prompt());
  walk.next();
  await null;
  walk.next().value.first; // likely: null-access
}
run();
