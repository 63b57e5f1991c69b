// What is unknown in markup hides no more than it must, and makes no query wrongly null.
document.body.innerHTML = "<ul></ul><table></table><p id=total class=sum></p>";
const [list, table] = document.body.children;
const count = Math.floor(Math.random() * 1000);

list.innerHTML = `<li data-count="${count}">Score: ${count}</li>`;
console.log(list.querySelectorAll("li").length, list.querySelector("b")); // prints: 1 null
console.log(list.firstChild.dataset.count); // prints: …

list.innerHTML = `<li><span>${prompt()}</span><button></button></li>`; // likely: dom-xss
console.log(list.querySelector("span").localName, document.querySelector(".sum").id); // prints: span total
console.log(list.querySelector("span b")); // prints: …

table.innerHTML = `<tbody>${new Error().stack}</tbody>`;
console.log(table.querySelector("td"), table.rows.length); // prints: … …
console.log(document.getElementById("total").className, document.querySelector("#total").id); // prints: sum total
table.querySelector("td").remove();
table.textContent = "";
console.log(table.querySelector("td")); // prints: null

const badge = document.createElement("i");
document.querySelector(new Error().stack).append(badge);
console.log(badge.parentNode, document.querySelector("i")); // prints: … …
