// An index that is drawn in the usual ways is in range. One that is rounded is not.
const cards = [{ rank: 1 }, { rank: 2 }, { rank: 3 }];
cards[Math.floor(Math.random() * cards.length)].rank;
cards[~~(Math.random() * cards.length)].rank;
cards[parseInt(Math.random() * cards.length)].rank;
cards[Math.ceil(Math.random() * cards.length) - 1].rank;
cards[Math.floor(Math.random() * 3 + 1) - 1].rank;
cards[Math.round(Math.random() * cards.length)].rank; // likely: null-access
