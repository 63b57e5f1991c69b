const hint = document.getElementById('hint');

document.getElementById('order').addEventListener('focus', (event) => {
  hint.textContent = event.target.dataset.hint;
});
