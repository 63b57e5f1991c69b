const holder = document.getElementById('holder');
let card = null;
let edition = 0;
let sightingsRequest = null;

function shut() {
  edition += 1;
  sightingsRequest?.abort();
  sightingsRequest = null;
  card = null;
  holder.replaceChildren();
}

async function loadSong(bird) {
  const mine = edition;
  const facts = await fetch(`api/${bird}.json`)
    .then((response) => (response.ok ? response.json() : null))
    .catch(() => null);
  if (mine !== edition) return;
  card.song.textContent = typeof facts?.song === 'string' ? facts.song : 'No description.';
}

function loadSightings() {
  const request = new XMLHttpRequest();
  request.open('GET', 'api/sightings.json');
  request.responseType = 'json';
  request.addEventListener('load', () => {
    card.sightings.textContent = Array.isArray(request.response) ? `Seen at ${request.response.length} places.` : 'No sightings.';
  });
  request.addEventListener('error', () => {
    card.sightings.textContent = 'Sightings are out of reach.';
  });
  request.send();
  sightingsRequest = request;
}

function show(bird) {
  shut();
  card = { song: document.createElement('p'), sightings: document.createElement('p') };
  holder.append(card.song, card.sightings);
  loadSong(bird);
  loadSightings();
}

document.getElementById('wren').addEventListener('click', () => show('wren'));
document.getElementById('heron').addEventListener('click', () => show('heron'));
document.getElementById('shut').addEventListener('click', shut);
