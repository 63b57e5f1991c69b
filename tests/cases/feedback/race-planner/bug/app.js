const field = (id) => document.getElementById(id);
let pace = 6;

function changePace(by) {
  pace = Math.min(10, Math.max(3, pace + by));
  field('pace').textContent = `${pace} minutes a kilometre`;
}

async function advise(km, onTrail) {
  if (!(km >= 1 && km <= 170)) return 'Races run from 1 to 170 km.';
  const minutes = Math.round(km * pace);
  if (!onTrail || km < 80) return `About ${minutes} minutes.`;
  const ultra = await import('./ultra.js').catch(() => null);
  return ultra ? ultra.briefing(km, minutes) : 'The ultra planner did not load.';
}

field('plan').addEventListener('click', async () => {
  field('advice').textContent = await advise(Number(field('distance').value), field('trail').checked);
});
field('faster').addEventListener('click', () => changePace(-0.5));
field('slower').addEventListener('click', () => changePace(0.5));
