// Defining a custom element reads `observedAttributes`, before any instance exists.
class Item extends HTMLElement {
  static get observedAttributes() {
    this.isReady = true;
    return [];
  }
  attributeChangedCallback() {}
}
customElements.define("list-item", Item);
console.log(Item.isReady); // prints: true
