// A shuffle has too many outcomes to follow, and the code after it is still analysed for its other inputs.
const cards = Array.from({ length: 52 }, (_, rank) => ({ rank }));
const dealt = [];
while (cards.length > 0) dealt.push(cards.splice(Math.floor(Math.random() * cards.length), 1)[0]);
if (prompt() === "peek") dealt[52].rank; // likely: null-access
