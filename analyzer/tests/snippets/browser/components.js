// Custom elements and shadow trees.
const log = [];
document.body.innerHTML = "<count-down from=3></count-down>";
class CountDown extends HTMLElement {
  static observedAttributes = ["from"];
  constructor() {
    super();
    this.attachShadow({ mode: "open" }).innerHTML = "<button></button>";
  }
  connectedCallback() {
    log.push("in");
  }
  disconnectedCallback() {
    log.push("out");
  }
  attributeChangedCallback(name, before, after) {
    log.push(`${name}:${before}>${after}`);
  }
}
customElements.define("count-down", CountDown);
const parsed = document.body.firstChild;
parsed.setAttribute("from", 4);
document.body.append(new CountDown(), document.createElement("count-down"));
parsed.remove();
console.log(log.splice(0).join(" ")); // prints: from:null>3 in from:3>4 in in out

const host = document.querySelector("count-down");
document.addEventListener("click", (event) => log.push(event.target.localName, event.composedPath()[0].localName));
host.shadowRoot.querySelector("button").click();
console.log(log.splice(0).join(" "), document.querySelector("button"), host.shadowRoot.firstChild.isConnected);
// prints: count-down button null true
document.body.innerHTML = "<p><count-down></count-down></p>";
console.log(log.sort().join(" "), customElements.get("count-down") === CountDown); // prints: in out out true
