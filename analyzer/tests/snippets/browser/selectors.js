// Selectors, and lists that are live or static.
document.body.innerHTML = `<main id=main><p class="a b" data-x=1>1</p><p class=b lang=en-GB>2</p><a href=#>3</a>
  <fieldset disabled><input type=checkbox checked></fieldset><input required><svg><linearGradient/></svg></main>`;
const count = (selector) => main.querySelectorAll(selector).length;
console.log(count("p.a.b"), count("P + p"), count("[lang|=en]"), count("[data-x='1'] ~ *")); // prints: 1 1 1 5
console.log(count(":scope > *"), count("body p"), count(":not(p, svg, svg *)"), count(":has(> input)"));
// prints: 6 2 4 1
console.log(count(":checked"), count("input:disabled"), count("input:enabled"), count("input:invalid"));
// prints: 1 1 1 1
console.log(count("p:nth-child(2)"), count(":empty"), count(":link"), count("linearGradient")); // prints: 1 3 1 1
console.log(document.querySelector("p").closest("#main") === main, main.matches(":root"), main.querySelector("b"));
// prints: true false null
for (const selector of ["p:first", "", "#1", "[a=1]", "p >", "p:contains(a)", "p::before", "p:hover b"]) {
  try {
    main.querySelector(selector);
  } catch (error) {
    main.title += `${error.name}:${error.code} `;
  }
}
console.log(main.title.split(" ").length, main.title.split(" ")[0]); // prints: 7 SyntaxError:12

const live = document.getElementsByClassName("b");
const fixed = document.querySelectorAll(".b");
live[0].className = "";
console.log(live.length, fixed.length, live[1], live.item(1)); // prints: 1 2 undefined null
console.log([...fixed].length, Array.from(live)[0].textContent, Object.keys(live).join(), "forEach" in live);
// prints: 2 2 0 false
console.log(document.getElementsByTagName("*").main === main, typeof absent, 0 in live, 1 in live);
// prints: true undefined true false
