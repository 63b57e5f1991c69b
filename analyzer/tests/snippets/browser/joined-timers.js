// A timer that was set before two paths met still runs, whichever path set the later ones.
let element = null;
setTimeout(() => element.remove(), 1); // likely: null-access
if (getComputedStyle(document.body).color === "red") {
  setTimeout(() => {}, 2);
  setTimeout(() => {}, 3);
} else {
  setTimeout(() => {}, 4);
}
