(() => {
  const POINTS = 'N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW'.split(' ');
  const [bearing, speed, problem, reports] =
    ['bearing', 'speed', 'problem', 'reports'].map((id) => document.getElementById(id));

  const strength = (knots) => (knots >= 34 ? 'Gale' : knots >= 17 ? 'Fresh wind' : 'Breeze');

  const post = (text) => {
    const item = document.createElement('li');
    item.textContent = text;
    reports.append(item);
    problem.textContent = '';
  };

  const actions = {
    file() {
      const degrees = parseFloat(bearing.value.replace(',', '.'));
      if (!(degrees >= 0 && degrees < 360)) {
        problem.textContent = 'A bearing is at least 0 and below 360.';
        return;
      }
      const sector = Math.round(degrees / 22.5) % 16;
      post(`${strength(Number(speed.value))} from ${POINTS[sector]}`);
    },
    calm() {
      post('Calm');
    },
    retract() {
      reports.lastElementChild?.remove();
    },
  };

  for (const [id, action] of Object.entries(actions)) {
    document.getElementById(id).addEventListener('click', action);
  }
})();
