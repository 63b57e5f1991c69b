// Arguments that are of no use, and an exception in a listener, which does not reach the code that dispatched.
document.getElementById("#main"); // likely: bad-argument
document.getElementsByClassName(".row"); // likely: bad-argument
const save = () => {};
document.body.addEventListener("keyup", save()); // likely: bad-argument
setTimeout(save(), 10); // likely: bad-argument
document.body.onclick = () => document.querySelector("p:first"); // likely: uncaught-exception
try {
  document.body.click();
} catch {
  console.log("caught");
}
