const bus = new EventTarget();
const send = (type, detail) => bus.dispatchEvent(new CustomEvent(type, { detail }));

bus.addEventListener('order:reset', () => (document.getElementById('total').textContent = '0'));
bus.addEventListener('order:total', (event) => (document.getElementById('total').textContent = event.detail));

document.getElementById('buy').addEventListener('click', () => {
  send('order:reset');
  send('order:total', 12);
});
