// Paths that have queued different jobs are joined, and the rest of an async call still runs once, with its own values.
const opaque = Function(new Error().stack)();

async function load(id) {
  if (opaque()) return { id };
  await opaque();
  return { id };
}

for (let index = 0; index < 6; index++) if (opaque()) Promise.resolve().then(() => {});

(async () => {
  let total = 0;
  for (let id = 1; id <= 3; id++) total += (await load(id)).id;
  console.log(total); // prints: 6
})();
