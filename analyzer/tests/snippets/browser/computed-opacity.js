// The computed `opacity` follows the style rules where it is 0 or 1. An element does not inherit it.
document.head.innerHTML = `<style>.gone { opacity: 0 } .dim { opacity: 0.5 } .same { opacity: inherit }</style>`;
document.body.innerHTML = `<p id=a><b id=b></b></p>`;
const opacity = (element) => getComputedStyle(element).opacity;
const withClass = (name) => ((a.className = name), opacity(a));

console.log(withClass(""), withClass("dim"), withClass("gone"), opacity(b)); // prints: 1 … 0 1
b.className = "same";
console.log(opacity(b)); // prints: …
a.style.opacity = "1";
console.log(opacity(a), opacity(document.createElement("p"))); // prints: 1 …
