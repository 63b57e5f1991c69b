// What loops over a text in the standard ends soon on an unknown one, and cannot fail.
function summary(text) {
  let count = text.split(/\s+/)[0].length;
  for (const match of text.matchAll(/#(\w+)/g)) count += match[1].length;
  for (const character of text) count += character.length;
  const escaped = text.replace(/[<>]/g, (mark) => ({ "<": "&lt;", ">": "&gt;" })[mark]);
  return encodeURIComponent(JSON.stringify([escaped, count]));
}
console.log(summary("< #a")); // prints: %5B%22%26lt%3B%20%23a%22%2C6%5D
summary(prompt() ?? "");
