export const seeds = [
  { id: "1", name: "Runner bean", days: 70 },
  { id: "2", name: "Beetroot", days: 55 },
  { id: "3", name: "Leek", days: 120 },
];
