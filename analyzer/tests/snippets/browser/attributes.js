// Attributes, and what shows them.
const box = document.createElement("DIV");
box.setAttribute("Data-Long-Name", 1);
box.dataset.otherName = true;
console.log(box.dataset.longName, box.getAttribute("data-other-name"), box.dataset.absent, Object.keys(box.dataset).join());
// prints: 1 true undefined longName,otherName
delete box.dataset.longName;
console.log(box.attributes.length, box.attributes[0].name, box.attributes["data-other-name"].value, box.getAttribute("x"));
// prints: 1 data-other-name true null

const classes = box.classList;
classes.add("a", "b", "a");
console.log(classes.toggle("a"), classes.toggle("c", 1), classes.replace("b", "d"), box.className);
// prints: false true true d c
box.className = " x  y ";
console.log(classes.length, classes[1], classes.contains("x"), [...classes].join()); // prints: 2 y true x,y
try {
  classes.add("two words");
} catch (error) {
  console.log(error.name, error instanceof Error); // prints: InvalidCharacterError true
}

const style = box.style;
style.backgroundColor = "red";
style.setProperty("--gap", "2px");
style.left = "3px";
console.log(box.getAttribute("style")); // prints: background-color: red; --gap: 2px; left: 3px;
style.left = "";
console.log(style.left === "", style["background-color"], "colour" in style, "webkitTransform" in style);
// prints: true red false true
style.cssText = "TOP:1px;;bad;color : blue !important";
console.log(style.cssText, style.color); // prints: top: 1px; color: blue !important; blue

box.hidden = true;
console.log(box.toggleAttribute("hidden"), box.hidden, box.tabIndex, box.id === ""); // prints: false false -1 true
const link = document.createElement("a");
link.href = "https://example.test/a/../b?c#d";
console.log(link.pathname, link.search, link.host, `${link}`);
// prints: /b ?c example.test https://example.test/b?c#d
console.log(new Image(2) instanceof HTMLImageElement, `${document.createElement("h2")}`, `${document.createElement("zz")}`);
// prints: true [object HTMLHeadingElement] [object HTMLUnknownElement]
