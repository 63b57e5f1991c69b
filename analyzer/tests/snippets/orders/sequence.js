// Of 8^7 orders one fails. Each button reads what the one before it wrote, and a wrong one starts over.
document.body.innerHTML = [..."abcdefgh"].map((id) => `<button id=${id}>${id}</button>`).join("");
let stage = 0;
const expecting = (wanted) => (stage = stage === wanted ? wanted + 1 : 0);

c.onclick = () => expecting(0);
a.onclick = () => expecting(1);
g.onclick = () => expecting(2);
b.onclick = () => expecting(3);
h.onclick = () => expecting(4);
e.onclick = () => expecting(5);
d.onclick = () => (stage = 0);
// steps: click #c, click #a, click #g, click #b, click #h, click #e, click #f
f.onclick = () => (stage === 6 ? null : {}).size; // likely: null-access
