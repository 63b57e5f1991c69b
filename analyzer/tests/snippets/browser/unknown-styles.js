// One unknown property of a style does not hide the others, and what a browser rewrites is opaque.
const style = document.body.style;
style.display = "none";
style.left = `${Math.random()}px`;
console.log(style.display, style.top === "", style.left); // prints: none true …
style.cssText = "color: #fff; margin: 1px; opacity: 0.5";
console.log(style.color, style.marginTop, style.opacity); // prints: … … 0.5
console.log(getComputedStyle(document.body).color); // prints: …
