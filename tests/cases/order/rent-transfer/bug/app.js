const GRACE_MS = 4000;
const FADE_MS = 600;

const ui = Object.fromEntries([...document.querySelectorAll('[id]')].map((node) => [node.id, node]));
let balance = 2000;
let masked = false;
let outgoing = null;

function paint() {
  ui.balance.textContent = masked ? 'Balance hidden' : `Balance ${balance}`;
}

function closeToast() {
  ui.toast.hidden = true;
  ui.rent.disabled = false;
}

function settle() {
  ui.progress.textContent = `Sent ${outgoing.amount}.`;
  outgoing = null;
  setTimeout(closeToast, FADE_MS);
}

ui.rent.addEventListener('click', () => { ui.review.hidden = false; });
ui.dismiss.addEventListener('click', () => { ui.review.hidden = true; });
ui['top-up'].addEventListener('click', () => { balance += 100; paint(); });
ui.mask.addEventListener('click', () => { masked = !masked; paint(); });

ui.send.addEventListener('click', () => {
  outgoing = { amount: 450, timer: setTimeout(settle, GRACE_MS) };
  balance -= outgoing.amount;
  ui.review.hidden = true;
  ui.rent.disabled = true;
  ui.progress.textContent = 'Sending soon.';
  ui.recall.disabled = false;
  ui.toast.hidden = false;
  paint();
});

ui.recall.addEventListener('click', () => {
  clearTimeout(outgoing.timer);
  balance += outgoing.amount;
  outgoing = null;
  closeToast();
  paint();
});

paint();
