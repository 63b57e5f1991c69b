const plots = {
  north: { name: 'North plot', crop: 'leeks', cans: 0 },
  south: { name: 'South plot', crop: 'beans', cans: 0 },
};
const get = (id) => document.getElementById(id);
let plot = null;

function select(next) {
  plot = next;
  get('veil').hidden = next === null;
  get('caption').textContent = next ? `${next.name}: ${next.crop}` : 'Pick a plot.';
}

// The map takes no keyboard focus, so the veil is enough to keep it out of reach.
get('north').addEventListener('click', () => select(plots.north));
get('south').addEventListener('click', () => select(plots.south));
get('path').addEventListener('click', () => {
  plot = null;
  get('caption').textContent = 'The footpath belongs to everyone.';
});

get('water').addEventListener('click', () => {
  plot.cans += 1;
  get('caption').textContent = `${plot.name} has had ${plot.cans} cans`;
});
get('sow').addEventListener('click', () => {
  plot.crop = plot.crop === 'leeks' ? 'beans' : 'leeks';
  select(plot);
});
get('close').addEventListener('click', () => select(null));

get('give-up').addEventListener('click', () => get('sure').showModal());
get('no').addEventListener('click', () => get('sure').close());
get('yes').addEventListener('click', () => {
  plot.crop = 'weeds';
  get('sure').close();
  select(null);
});
