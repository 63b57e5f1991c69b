const KEY = 'fuel.record';
const $ = (selector) => document.querySelector(selector);
let cheapest = Infinity;

const shelf = {
  read() {
    try {
      return JSON.parse(localStorage.getItem(KEY));
    } catch {
      return null;
    }
  },
  write(record) {
    try {
      localStorage.setItem(KEY, JSON.stringify(record));
    } catch {
      $('#message').textContent = 'This could not be saved.';
    }
  },
};

function setRecord(price) {
  cheapest = price;
  $('#forget').disabled = price === Infinity;
  shelf.write({ version: 2, cheapest });
}

$('#note').addEventListener('click', () => {
  const price = Number($('#price').value);
  if (price > 0.5 && price < 5) setRecord(Math.min(cheapest, price));
  else $('#message').textContent = 'That is not the price of a litre.';
});
$('#best').addEventListener('click', () => {
  $('#message').textContent = cheapest === Infinity ? 'No price yet.' : cheapest.toFixed(2);
});
$('#settings').addEventListener('click', () => { $('#drawer').hidden = !$('#drawer').hidden; });
$('#theme').addEventListener('click', () => document.body.classList.toggle('dark'));
$('#forget').addEventListener('click', () => setRecord(Infinity));

const saved = shelf.read();
if (saved?.version === 2) {
  $('#welcome').textContent = `Welcome back. The price to beat is ${saved.cheapest.toFixed(2)}.`;
  setRecord(saved.cheapest);
}
