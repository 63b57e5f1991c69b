"use strict";

const basket = new Basket();
let delivery = rates.standard;
let discount = 0;

function pounds(pence) {
  return `£${(pence / 100).toFixed(2)}`;
}

function element(tag, className, text) {
  const node = document.createElement(tag);
  node.className = className;
  node.textContent = text;
  return node;
}

function say(message) {
  document.getElementById("status").textContent = message;
}

function plantCard(plant) {
  const picture = element("div", `picture ${plant.look}`, "");
  picture.innerHTML = "<i></i><i></i><i></i><i></i><i></i><b></b>";
  const add = element("button", "quiet", `Add for ${pounds(plant.price)}`);
  add.addEventListener("click", () => {
    basket.add(plant);
    render();
  });
  const card = element("li", "plant", "");
  card.append(picture, element("h2", "name", plant.name), element("p", "care", plant.care), add);
  return card;
}

function basketRow(line) {
  const remove = element("button", "remove", "Remove");
  remove.addEventListener("click", () => {
    basket.remove(line.plant);
    render();
  });
  const row = element("li", "line", `${line.count} × ${line.plant.name}`);
  row.append(remove);
  return row;
}

function render() {
  const isEmpty = basket.lines.length === 0;
  const total = isEmpty ? 0 : Math.max(0, basket.subtotal() + delivery - discount);
  document.getElementById("lines").replaceChildren(...basket.lines.map(basketRow));
  document.getElementById("delivery").textContent = pounds(delivery);
  document.getElementById("discount").textContent = pounds(discount);
  document.getElementById("total").textContent = pounds(total);
  document.getElementById("order").disabled = isEmpty;
}

function updateDelivery() {
  delivery = deliveryTo(document.getElementById("postcode").value);
  render();
}

function applyCode() {
  discount = discountFor(document.getElementById("code").value);
  say(discount > 0 ? "Code applied." : "We do not know that code.");
  render();
}

function placeOrder() {
  const today = new Date();
  if (today.getMonth() === 0 && today.getDate() === 1) {
    document.getElementById("holiday-note").hidden = false;
  }
  basket.clear();
  discount = 0;
  say("Thank you. Your plants are on their way.");
  render();
}

function handleShortcut(event) {
  if (event.altKey && event.key === "Backspace") {
    basket.claer();
    render();
  }
}

document.getElementById("plants").append(...plants.map(plantCard));
document.getElementById("quote").addEventListener("click", updateDelivery);
document.getElementById("apply").addEventListener("click", applyCode);
document.getElementById("order").addEventListener("click", placeOrder);
document.addEventListener("keydown", handleShortcut);
render();
