// An element loses the focus before it leaves the document, and a shadow tree shows only its host as focused.
document.body.innerHTML = "<p><input></p><div></div>";
const [paragraph, host] = document.body.children;
const field = paragraph.firstChild;
field.addEventListener("blur", () => console.log("blur", field.isConnected));
field.focus();
paragraph.remove(); // prints: blur true
document.body.append(paragraph);
console.log(document.activeElement === document.body); // prints: true
const root = host.attachShadow({ mode: "open" });
root.innerHTML = "<input>";
root.firstChild.focus();
console.log(document.activeElement === host, root.activeElement === root.firstChild); // prints: true true
