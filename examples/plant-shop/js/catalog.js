"use strict";

// Prices are in pence.
const plants = [
  { name: "Snake plant", care: "Water once a month", price: 1400, look: "spiky" },
  { name: "Money plant", care: "Likes a bright spot", price: 950, look: "round" },
  { name: "Aloe vera", care: "Thrives on neglect", price: 800, look: "spiky wide" },
  { name: "Prayer plant", care: "Folds up at night", price: 1650, look: "leafy dusk" },
  { name: "Bunny cactus", care: "Look, do not touch", price: 700, look: "round dusk" },
  { name: "Rubber fig", care: "Dust its leaves", price: 2200, look: "leafy" },
];

const promotions = new Map([
  ["SPRING", { amount: 300 }],
  ["WELCOME", { amount: 500 }],
]);

const giftCards = new Map([
  ["GIFT-4821", { balance: 2500 }],
  ["GIFT-7730", { balance: 1000 }],
]);

const rates = { standard: 395, islandSurcharge: 600 };
