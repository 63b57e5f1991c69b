const choice = Math.random();
if (choice < 0.2) {
  new Map([["a", {}]]).get("b").name; // likely: null-access
} else if (choice < 0.4) {
  [].reduce((sum, value) => sum + value); // likely: uncaught-exception
} else if (choice < 0.6) {
  Promise.reject(new Error("handled")).catch(() => {});
} else {
  Promise.reject(new Error("unhandled")); // likely: uncaught-exception
}
