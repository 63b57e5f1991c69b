// The computed `display` and `visibility` follow the style rules, as the app changes the page.
document.head.innerHTML = `<style>
  .off, #a.quiet, p::before, :nonsense { display: none } .row { display: flex } .must { display: grid !important }
  @media print { p { display: none } } .ghost { visibility: hidden } .ghost > .seen { visibility: visible }
  :checked ~ [data-panel] { display: none } li:hover b { display: none } .themed { display: var(--shown) }
</style>`;
document.body.innerHTML = `<input id=box type=checkbox><p id=a data-panel><b id=b></b></p><li><b id=c></b></li>`;
const display = (element) => getComputedStyle(element).display;
const withClass = (name) => ((a.className = name), display(a));

console.log(withClass(""), withClass("off"), withClass("off row")); // prints: block none flex
console.log(withClass("row quiet"), withClass("quiet must"), withClass("themed")); // prints: none grid …
a.hidden = true;
console.log(withClass(""), withClass("row")); // prints: none flex
a.style.display = "block";
console.log(withClass("quiet"), withClass("must")); // prints: block grid
a.hidden = false;
a.style.display = "";
box.checked = true;
console.log(withClass(""), display(b) === "none", display(c) === "none"); // prints: none false …
a.className = "ghost";
console.log(getComputedStyle(b).visibility); // prints: hidden
b.className = "seen";
console.log(getComputedStyle(b).visibility); // prints: visible
