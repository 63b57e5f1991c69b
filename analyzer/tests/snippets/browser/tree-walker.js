document.body.innerHTML = "<p id=a>x<b id=b></b><!--c--></p><nav id=n><i id=i></i></nav><u id=u></u>";
const walk = (walker, move) => {
  let ids = "";
  for (let node; (node = walker[move]()); ) ids += node.id ?? node.data;
  return ids;
};
const all = document.createTreeWalker(document.body);
console.log(walk(all, "nextNode")); // prints: axbcniu
console.log(walk(all, "previousNode")); // prints: incbxa
const without = (verdict) => document.createTreeWalker(document.body, 1, (node) => (node.id === "n" ? verdict : 1));
console.log(walk(without(2), "nextNode")); // prints: abu
const skipping = without(3);
console.log(skipping.firstChild().id + walk(skipping, "nextSibling")); // prints: aiu
console.log(walk(skipping, "previousSibling")); // prints: ia
console.log(skipping.lastChild().id + walk(skipping, "parentNode")); // prints: ba
