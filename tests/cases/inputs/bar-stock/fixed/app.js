const tonic = { bottles: 30, crateSize: 24, reorderAt: 10 };

function show(remark = '') {
  document.getElementById('count').textContent = tonic.bottles;
  document.getElementById('remark').textContent =
    remark || (tonic.bottles <= tonic.reorderAt ? 'Time to reorder.' : '');
}

function sell() {
  if (tonic.bottles > 0) tonic.bottles--;
  show();
}

function delivery() {
  const answer = window.prompt('How much arrived?', '12');
  if (answer === null) return;
  const quantity = parseInt(answer, 10);
  if (Number.isNaN(quantity) || quantity < 1 || quantity > 500) {
    show('Start with a number from 1 to 500.');
    return;
  }
  if (answer.trim().endsWith(' crates')) {
    tonic.bottles += quantity * tonic.crateSize;
  } else {
    tonic.bottles += quantity;
  }
  show();
}

function writeOff() {
  if (window.confirm('Set the count to zero?')) tonic.bottles = 0;
  show();
}

document.getElementById('sell').addEventListener('click', sell);
document.getElementById('delivery').addEventListener('click', delivery);
document.getElementById('write-off').addEventListener('click', writeOff);
