// Only the largest allowed number, together with the last option, uses up the stock, and no test says so.
document.body.innerHTML = `<input id=rows value=2><select id=trays><option>1<option>2<option>3</select>
  <button id=sow>Sow</button>`;

function* seeds() {
  for (let number = 0; number < 51; number++) yield { number };
}

sow.onclick = () => {
  const wanted = Number(rows.value);
  if (!Number.isInteger(wanted) || wanted < 1 || wanted > 17) return;
  const packet = seeds();
  Array.from({ length: Number(trays.value) }, () => {
    for (let row = 0; row < wanted; row++) packet.next();
  });
  // steps: type "17" into #rows, choose "3" in #trays, click #sow
  return packet.next().value.number; // likely: null-access
};
