const opaque = Function(new Error().stack)();

// Opaque code may call what it is given, and a callback that hands itself over again still ends.
function again() {
  console.log("called"); // prints: called
  opaque(again);
}
opaque(again);
