document.body.innerHTML = "<ul><li><b></b></li></ul><p></p>";
const [list, text] = document.body.children;
const [row, mark] = [list.firstChild, list.firstChild.firstChild];
list.addEventListener("row-saved", () => {});
row.dispatchEvent(new CustomEvent("row-saved", { bubbles: true }));
mark.dispatchEvent(new CustomEvent("row-saved")); // likely: dead-emit

text.addEventListener("picked", () => {});
text.dispatchEvent(new CustomEvent("picked"));
list.addEventListener("picked", () => {}); // likely: dead-listener
row.dispatchEvent(new CustomEvent("picked")); // likely: dead-emit
