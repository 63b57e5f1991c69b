// A test of a typed text shows that the part is there.
function lastPart(text) {
  const size = /(\d+)x(\d+)/;
  if (size.test(text)) return text.match(size)[2].trim();
  if (text.includes("@")) return text.split("@")[1].trim();
  return text.length > 0 ? text[0].toUpperCase() : "";
}
console.log(lastPart("3x4"), lastPart("a@b"), lastPart("c")); // prints: 4 b C
lastPart(prompt() ?? "");
