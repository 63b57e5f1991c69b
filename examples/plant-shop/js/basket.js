"use strict";

class Basket {
  constructor() {
    this.lines = [];
  }

  add(plant) {
    const line = this.lines.find((line) => line.plant === plant);
    if (line) {
      line.count += 1;
    } else {
      this.lines.push({ plant, count: 1 });
    }
  }

  remove(plant) {
    this.lines = this.lines.filter((line) => line.plant !== plant);
  }

  clear() {
    this.lines = [];
  }

  subtotal() {
    return this.lines.reduce((sum, line) => sum + line.plant.price * line.count, 0);
  }
}

function deliveryTo(postcode) {
  // Shetland is served by ferry.
  if (postcode.startsWith("ZE")) {
    return rates.standard + rates.islandsSurcharge;
  }
  return rates.standard;
}

function discountFor(code) {
  if (code.startsWith("GIFT-")) {
    const card = giftCards.get(code);
    return card.balance;
  }
  const promotion = promotions.get(code);
  return promotion ? promotion.amount : 0;
}
