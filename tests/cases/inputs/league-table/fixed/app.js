const clubs = [
  { name: 'Harbour Rovers', won: 7, drawn: 2, recent: ['W', 'W', 'D'] },
  { name: 'Mill Lane', won: 5, drawn: 4, recent: ['L', 'D', 'W'] },
  { name: 'Quarry Town', won: 0, drawn: 0, recent: null },
];

const points = (club) => club.won * 3 + club.drawn;
const wanted = (new URLSearchParams(location.search).get('columns') || 'won').split(',');
const view = { detailed: false, compare: (a, b) => points(b) - points(a) };

function extraCells(club) {
  const cells = [];
  if (wanted.includes('won')) cells.push(`${club.won} won`);
  if (wanted.includes('drawn')) cells.push(`${club.drawn} drawn`);
  if (wanted.includes('form')) cells.push(club.recent ? club.recent.join('') : 'no games');
  return cells;
}

function update(changes) {
  Object.assign(view, changes);
  const body = document.getElementById('rows');
  body.replaceChildren();
  for (const club of [...clubs].sort(view.compare)) {
    const row = body.insertRow();
    for (const text of [club.name, points(club), ...(view.detailed ? extraCells(club) : [])]) {
      row.insertCell().textContent = text;
    }
  }
}

document.getElementById('by-points').onclick = () => update({ compare: (a, b) => points(b) - points(a) });
document.getElementById('by-name').onclick = () => update({ compare: (a, b) => a.name.localeCompare(b.name) });
document.getElementById('detail').onclick = () => update({ detailed: !view.detailed });

update({});
