const dial = document.getElementById('dial');
const button = (id) => document.getElementById(id);
let bath = null;

function tick() {
  bath.left -= 1;
  dial.textContent = `${bath.name}: ${bath.left} s`;
  if (bath.left <= 0) finish(`${bath.name} done, agitated ${bath.turns} times`);
}

function remind() {
  dial.textContent = `Agitate the ${bath.name}`;
}

function agitate() {
  bath.turns += 1;
  clearTimeout(bath.reminder);
  bath.reminder = setTimeout(remind, 1500);
}

function onKey(event) {
  if (event.key === ' ') agitate();
}

function finish(message) {
  if (bath) {
    clearInterval(bath.clock);
    clearTimeout(bath.reminder);
    bath.listeners.abort();
  }
  document.removeEventListener('keydown', onKey);
  button('agitate').onclick = null;
  bath = null;
  dial.textContent = message;
}

function start(name, seconds) {
  finish(`${name}: ${seconds} s`);
  const listeners = new AbortController();
  bath = { name, left: seconds, turns: 0, listeners, clock: setInterval(tick, 1000), reminder: setTimeout(remind, 1500) };
  document.addEventListener('keydown', onKey);
  button('agitate').onclick = agitate;
  button('extend').addEventListener('click', () => { bath.left += 1; }, { signal: listeners.signal });
  button('cancel').addEventListener('click', () => finish(`${bath.name} cancelled`), { once: true, signal: listeners.signal });
}

button('develop').addEventListener('click', () => start('developer', 6));
button('fix').addEventListener('click', () => start('fixer', 3));
