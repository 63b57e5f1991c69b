// Each line fails for some text, which the solver must find.
const missing = (condition) => (condition ? null : {});
const cases = {
  folded: (text) => missing(text !== "admin" && text.trim().toLowerCase() === "admin").x, // likely: null-access
  captured: (text) => /^(?<n>\d+)\s*(?<unit>kg|lb)?$/.exec(text)?.groups.unit.length, // likely: null-access
  rematched: (text) => /^\d+(\.\d+)?$/.test(text) && text.match(/\.(\d+)/)[1], // likely: null-access
  roundTrip: (text) => /^[\w ]{3,20}$/.test(text) && (text === +text + "" ? +text : text).trim(), // likely: not-callable
  hexadecimal: (text) => missing(parseInt(text, 16) === 48879).x, // likely: null-access
  shifted: (text) => missing(text.charCodeAt(1) - 65 === 25).x, // likely: null-access
  encoded: (text) => missing(encodeURIComponent(text) === "a%20%26").x, // likely: null-access
  twoDates: (text) => missing(new Date(text) - new Date(prompt("") ?? "") > 0).x, // likely: null-access
  pattern: (text) => /^[\w+ ]{2,}$/.test(text) && new RegExp(`^${text}`), // likely: uncaught-exception
  selector: (text) => /^\w+$/.test(text) && document.querySelector(`.${text}`), // likely: uncaught-exception
  tag: (text) => text && document.createElement(text), // likely: uncaught-exception
  json: (text) => text[0] === "{" && text.length < 3 && text.endsWith("}") && JSON.parse(text).list.length, // likely: null-access
  query: (text) => missing(new URLSearchParams(text).get("mode") === "a b").x, // likely: null-access
};
for (const run of Object.values(cases)) addEventListener("resize", () => run(prompt("") ?? ""));
