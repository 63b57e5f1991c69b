function check(amount) {
  if (amount > 1000) throw new RangeError("too much"); // likely: uncaught-exception: nothing catches RangeError: too much
}
function checkQuietly(amount) {
  if (amount < 0) throw new RangeError("too little");
}
async function save(name) {
  await null;
  if (name === "admin") throw new Error("taken"); // likely: uncaught-exception: nothing handles this rejection: Error: taken
}
const amount = Number(prompt());
try {
  check(amount);
} finally {
  try {
    checkQuietly(amount);
  } catch {}
}
save(prompt());
