const LAST_PAGE = 2;
const pages = [];
let requested = 0;
let capitals = false;

async function download(number) {
  try {
    const response = await fetch(`api/entries-${number}.json`);
    const body = response.ok ? await response.json() : null;
    if (Array.isArray(body)) return { lines: body.filter((line) => typeof line === 'string') };
  } catch (error) {
    console.info('The guestbook is out of reach', error);
  }
  return { lines: [`Page ${number} could not be loaded.`] };
}

function draw() {
  const list = document.querySelector('#entries');
  list.textContent = '';
  for (const page of pages) {
    for (const line of page.lines) {
      list.appendChild(document.createElement('li')).textContent = capitals ? line.toUpperCase() : line;
    }
  }
}

document.querySelector('#more').addEventListener('click', async ({ target }) => {
  const index = requested++;
  target.disabled = requested === LAST_PAGE;
  pages[index] = await download(index + 1);
  draw();
});

document.querySelector('#shout').addEventListener('click', () => {
  capitals = !capitals;
  draw();
});

document.querySelector('#about').addEventListener('click', () => {
  document.querySelector('#about-text').toggleAttribute('hidden');
});
