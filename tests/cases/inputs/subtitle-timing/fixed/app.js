class Cue {
  constructor(text, start, length) {
    Object.assign(this, { text, start, length });
  }
  move(ms) { this.start = Math.max(0, this.start + ms); }
  resize(ms) { this.length = Math.max(200, this.length + ms); }
  fitToText() { this.length = 200 + this.text.length * 60; }
  toString() { return `${this.start} ms, for ${this.length} ms: ${this.text}`; }
}

const cues = [new Cue('Who is there?', 1200, 1500), new Cue('Only the wind.', 3400, 1800)];
const timeline = document.getElementById('timeline');
let current = cues[0];

const draw = () => { timeline.textContent = current.toString(); };

timeline.addEventListener('keydown', ({ key, altKey, shiftKey, ctrlKey, metaKey }) => {
  if (ctrlKey || metaKey) return;
  const direction = key === 'ArrowRight' ? 1 : key === 'ArrowLeft' ? -1 : 0;
  if (direction === 0) return;
  if (!altKey) current.move(direction * (shiftKey ? 1000 : 100));
  else if (!shiftKey) current.resize(direction * 100);
  else if (direction > 0) current.resize(1000);
  else current.fitToText();
  draw();
});

document.getElementById('previous').addEventListener('click', () => {
  current = cues[cues.indexOf(current) - 1] ?? current;
  draw();
});
document.getElementById('next').addEventListener('click', () => {
  current = cues[cues.indexOf(current) + 1] ?? current;
  draw();
});
document.getElementById('snap').addEventListener('click', () => {
  current.move(-(current.start % 1000));
  draw();
});

draw();
