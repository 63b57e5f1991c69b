// The fragment is an input until the app sets it, and holds only what a browser leaves there.
const missing = (condition) => (condition ? null : {});
const route = location.hash;
console.log(location.pathname, new URL(location.href).host, route.includes(" ")); // prints: / localhost false

missing(route === "#").x; // possible: null-access
missing(route.split("/")[1] === "user").x; // likely: null-access
const name = decodeURIComponent(route.slice(1)); // likely: uncaught-exception
missing(name === "two words").x; // likely: null-access
history.replaceState(null, "", "#home");
missing(location.hash !== "#home").x;
missing(location.search === "?kept").x; // likely: null-access
