document.body.innerHTML = "<form><input><img></form><div tabindex=0></div><date-field></date-field>";
const [form, panel, custom] = document.body.children;
form.addEventListener("onsubmit", () => {}); // likely: dead-listener: this listener never fires: nothing sends `onsubmit`
form.addEventListener("mouseOver", () => {}); // likely: dead-listener
form.addEventListener("error", () => {}); // likely: dead-listener: this listener never fires: `error` does not bubble up to `body > form`
form.addEventListener("error", () => {}, true);
form.addEventListener("invalid", () => {}); // likely: dead-listener
form.addEventListener("input", () => {});
panel.addEventListener("focus", () => {});
panel.onresize = () => {}; // likely: dead-listener
custom.addEventListener("resize", () => {});
document.addEventListener("hashchange", () => {}); // likely: dead-listener
document.addEventListener("webkitfullscreenchange", () => {});
document.addEventListener("hostready", () => {}); // possible: dead-listener
panel.addEventListener("hover", () => {}); // likely: dead-listener
const both = () => {};
for (const target of [document, window]) target.addEventListener("online", both);

const listen = (target, type, listener) => target.addEventListener(type, listener);
listen(panel, "click", () => {});
listen(panel, "keydwon", () => {}); // likely: dead-listener

document.addEventListener("row:picked", () => {}); // likely: dead-listener
panel.dispatchEvent(new CustomEvent("row:picked")); // likely: dead-emit
document.addEventListener("row:saved", () => {});
function saveLater() {
  document.dispatchEvent(new CustomEvent("row:saved"));
}
form.onsubmit = saveLater;

const [field, picture] = form.children;
const button = form.appendChild(document.createElement("button"));
button.addEventListener("submit", () => {}); // likely: dead-listener: this listener never fires: `body > form > button` never gets `submit`
button.addEventListener("change", () => {}); // likely: dead-listener
picture.addEventListener("ended", () => {}); // likely: dead-listener
field.addEventListener("change", () => {});
