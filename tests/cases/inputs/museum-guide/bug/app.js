const rooms = new Map([
  ['fossils', { title: 'Fossils', floor: 0, audio: { minutes: 6 } }],
  ['clocks', { title: 'Clocks', floor: 1, audio: { minutes: 9 } }],
  ['vault', { title: 'The vault (by appointment)', floor: -1 }],
]);
const seen = new Set();
const panel = document.querySelector('main');

function describe(fragment) {
  const [section, name, mode] = fragment.replace(/^#/, '').split('/');
  if (section !== 'room') return 'Welcome. Pick a room.';
  const room = rooms.get(name);
  if (room === undefined) return 'There is no such room.';
  seen.add(room.title);
  if (mode === 'audio') {
    return `${room.title}: a talk of ${room.audio.minutes} minutes`;
  }
  return `${room.title}, on floor ${room.floor}`;
}

function route() {
  panel.textContent = describe(window.location.hash);
}

window.addEventListener('hashchange', route);
document.getElementById('large').addEventListener('click', () => {
  panel.style.fontSize = panel.style.fontSize ? '' : '150%';
});
document.getElementById('visited').addEventListener('click', () => {
  panel.textContent = seen.size > 0 ? Array.from(seen).join(', ') : 'None yet.';
});
route();
