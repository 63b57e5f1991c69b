const node = (id) => document.getElementById(id);
const notify = (text) => { node('notice').textContent = text; };
let rental = null;

function showRental(visible) {
  node('rental').hidden = !visible;
  node('rent').hidden = visible;
  node('delivery').hidden = true;
}

function extend() {
  const mine = rental;
  if (!mine) return;
  fetch('api/extend.json')
    .then((response) => {
      if (!response.ok) throw new Error(`status ${response.status}`);
      mine.hours += 1;
      notify(`Yours for ${mine.hours} hours.`);
    })
    .catch(() => {
      if (rental !== mine) return;
      rental = null;
      notify('The locker could not be kept. Please rent another.');
    });
}

const handlers = {
  prices: () => notify('Two coins an hour.'),
  hours: () => notify('Open from seven to nine.'),
  rent: () => {
    rental = { locker: 17, hours: 1 };
    showRental(true);
  },
  release: () => {
    rental = null;
    showRental(false);
  },
  extend,
  receipt: () => { node('delivery').hidden = false; },
  'never-mind': () => { node('delivery').hidden = true; },
  email: () => notify(`Receipt for locker ${rental.locker} sent.`),
};

Object.keys(handlers).forEach((id) => node(id).addEventListener('click', handlers[id]));
