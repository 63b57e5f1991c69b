const view = document.getElementById('screen');
const options = document.getElementById('options');
let bike = null;
let ride = null;

function when(id, handler) {
  document.getElementById(id).addEventListener('click', () => {
    document.getElementById('info').textContent = handler();
  });
}

function hold(next) {
  bike = next;
  options.disabled = next === null;
  return next ? `${next.kind} bike chosen` : 'Choose a bike';
}

when('city', () => hold({ kind: 'City', rate: 2, saddle: 0 }));
when('cargo', () => hold({ kind: 'Cargo', rate: 4, saddle: 0 }));
when('put-back', () => hold(null));
when('saddle', () => `Saddle at notch ${bike.saddle = (bike.saddle + 1) % 6}`);
when('unlock', () => {
  ride = { rate: bike.rate, km: 0, pause: null };
  hold(null);
  view.className = 'riding';
  return 'Unlocked';
});
when('pedal', () => `${++ride.km} km`);
when('park', () => {
  ride.pause = { atKm: ride.km };
  view.classList.replace('riding', 'parked');
  return 'Parked';
});
when('resume', () => {
  const { atKm } = ride.pause;
  ride.pause = null;
  view.classList.replace('parked', 'riding');
  return `Riding on from ${atKm} km`;
});
when('finish', () => {
  const fare = ride.km * ride.rate;
  ride = null;
  view.className = 'docked';
  return `That makes ${fare}`;
});
