let bottles = [{ vintage: '2008', colour: 'red' }, { vintage: '2021', colour: 'white' }];

const value = id => document.getElementById(id).value;
const tell = text => { document.getElementById('out').textContent = text; };
const isVintage = text => /^(19|20)\d\d$/.test(text) || text === 'NV';

const tally = keyOf =>
  bottles.map(keyOf).reduce((counts, key) => counts.set(key, (counts.get(key) || 0) + 1), new Map());

const report = keyOf => () =>
  tell([...tally(keyOf)].map(([key, count]) => `${key}: ${count}`).join(', ') || 'The cellar is empty.');

const colourOf = bottle => bottle.colour;
const decadeOf = bottle => {
  const digits = bottle.vintage.match(/^\d{3}/);
  return `${digits[0]}0s`;
};

const layDown = () => {
  const vintage = value('vintage').trim().toUpperCase();
  if (!isVintage(vintage)) return tell('That is not a vintage.');
  bottles = [...bottles, { vintage, colour: value('colour') }];
  tell(`${bottles.length} bottles`);
};

const drink = () => {
  bottles = bottles.slice(1);
  tell(`${bottles.length} bottles`);
};

[
  ['lay-down', layDown],
  ['drink', drink],
  ['by-colour', report(colourOf)],
  ['by-decade', report(decadeOf)]
].forEach(([id, handler]) => document.getElementById(id).addEventListener('click', handler));
