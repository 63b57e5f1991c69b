// Dispatch, handlers, clicks and focus.
document.body.innerHTML = `<div id=outer><button id=inner onclick="log.push(id + event.eventPhase); return false"></button>
  <label><input id=tick type=checkbox></label><input id=field></div>`;
var log = [];
const flush = () => log.splice(0).join(" ");
window.addEventListener("click", (event) => log.push("window" + event.eventPhase), true);
outer.addEventListener("click", (event) => log.push("prevented:" + event.defaultPrevented), { once: true });
inner.click();
inner.click();
console.log(flush()); // prints: window1 inner2 prevented:true window1 inner2

const listener = { handleEvent: (event) => log.push(event.detail + event.composedPath().length) };
const controller = new AbortController();
outer.addEventListener("ping", listener, { signal: controller.signal });
outer.addEventListener("ping", listener);
inner.dispatchEvent(new CustomEvent("ping", { detail: "quiet" })); // likely: dead-emit
inner.dispatchEvent(new CustomEvent("ping", { detail: "loud", bubbles: true }));
controller.abort();
outer.dispatchEvent(new CustomEvent("ping"));
console.log(flush()); // prints: loud6

const target = new (class extends EventTarget {})();
const second = () => log.push("second");
target.addEventListener("a", (event) => (event.preventDefault(), target.removeEventListener("a", second)));
target.addEventListener("a", second);
console.log(target.dispatchEvent(new Event("a", { cancelable: true })), log.length, outer.onclick, typeof inner.onclick);
// prints: false 0 null function

tick.onchange = () => log.push("change:" + tick.checked);
tick.parentNode.click();
tick.onclick = (event) => event.preventDefault();
tick.click();
console.log(flush(), tick.checked); // prints: window1 window1 change:true window1 true

outer.addEventListener("focusin", (event) => log.push(event.target.id + "<" + event.relatedTarget?.id));
field.focus();
inner.focus();
console.log(flush(), document.activeElement.id); // prints: field<tick inner<field inner
const key = new KeyboardEvent("keydown", { key: "a", ctrlKey: 1 });
console.log(key.key, key.ctrlKey, key.keyCode, key instanceof UIEvent); // prints: a true 0 true
