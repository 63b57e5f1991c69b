document.body.innerHTML = "<p></p><date-field></date-field>";
const [text, custom] = document.body.children;
const bus = new EventTarget();
bus.addEventListener("cart-updated", () => {}); // likely: dead-listener
bus.dispatchEvent(new Event("cart-update")); // likely: dead-emit: `cart-update` is sent and nothing listens to it
text.dispatchEvent(new Event("change"));
custom.dispatchEvent(new Event("date-picked")); // possible: dead-emit
addEventListener("text-shown", () => {}, true);
text.dispatchEvent(new Event("text-shown"));
text.dispatchEvent(new Event("text-hidden"));
text.onclick = () => text.addEventListener("text-hidden", () => {});
text.dispatchEvent(new Event("title-changed")); // possible: dead-emit
document.dispatchEvent(new Event("shop-opened")); // likely: dead-emit
function follow() {
  document.dispatchEvent(new Event("mode-toggled")); // possible: dead-emit
}
follow();
addEventListener("hashchange", follow);
document.addEventListener("mode-toggled", () => {});
