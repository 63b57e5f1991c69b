const NOTES = [
  ['C', 'C'], ['C#', 'Db'], ['D', 'D'], ['D#', 'Eb'], ['E', 'E'], ['F', 'F'],
  ['F#', 'Gb'], ['G', 'G'], ['G#', 'Ab'], ['A', 'A'], ['A#', 'Bb'], ['B', 'B'],
].map(([sharp, flat], pitch) => ({ sharp, flat, pitch }));
const CHORD = /^(?<root>[A-G][#b]?)(?<quality>m|dim|7)?$/;

const el = (id) => document.getElementById(id);
let capo = 0;
let useFlats = false;

function intervals(quality) {
  switch (quality) {
    case 'm': return [0, 3, 7];
    case 'dim': return [0, 3, 6];
    case '7': return [0, 4, 7, 10];
    default: return [0, 4, 7];
  }
}

function spell(text) {
  const match = CHORD.exec(text.trim());
  if (!match) return 'That is not a chord I know.';
  const { root, quality } = match.groups;
  const note = NOTES.find(({ sharp, flat }) => sharp === root || flat === root);
  const base = note.pitch + capo;
  return intervals(quality)
    .map((step) => NOTES[(base + step) % 12])
    .map((tone) => (useFlats ? tone.flat : tone.sharp))
    .join(' ');
}

function setCapo(fret) {
  capo = Math.min(fret, 7);
  el('capo').textContent = capo ? `Capo on fret ${capo}` : 'No capo';
}

el('ask').addEventListener('submit', (event) => {
  event.preventDefault();
  el('notes').value = spell(el('chord').value);
});
el('capo-up').addEventListener('click', () => setCapo(capo + 1));
el('capo-off').addEventListener('click', () => setCapo(0));
el('accidentals').addEventListener('click', () => { useFlats = !useFlats; });
