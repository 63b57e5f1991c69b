const hint = document.getElementById('hint');

document.getElementById('order').addEventListener('focusin', (event) => {
  hint.textContent = event.target.dataset.hint;
});
