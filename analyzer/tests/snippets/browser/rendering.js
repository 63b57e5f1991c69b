// What style sheets and layout decide is opaque, and so is a style that the browser spells in its own way.
document.body.innerHTML = '<div id="outer"><p style="color:#fff">Text</p><b>12</b></div>';
const [paragraph, number] = document.getElementById("outer").children;
console.log(paragraph.innerText, number.innerText); // prints: … 12
console.log(paragraph.getAttribute("style")); // prints: color:#fff
paragraph.style.left = `${1 / 3}px`;
paragraph.style.top = "0.25px";
paragraph.style.opacity = "0.0";
console.log(paragraph.style.left, paragraph.style.top, paragraph.style.opacity); // prints: … 0.25px …
console.log(paragraph.getAttribute("style"), paragraph.style.cssText); // prints: … …
console.log(paragraph.offsetParent === number, paragraph.offsetParent === document.body); // prints: false …
const probe = document.body.appendChild(document.createElement("div"));
console.log(getComputedStyle(probe).display === "none", getComputedStyle(paragraph).display === "none"); // prints: false false
