const metrics = require('./metrics');

metrics.install();

let round = 0;
const timer = setInterval(() => {
  round += 1;
  metrics.record('round', round);
  if (round === 4) clearInterval(timer);
}, 5);
