const attempts = [];

document.getElementById('open').addEventListener('click', () => {
  attempts.push({ code: document.getElementById('code').value });
  document.getElementById('note').textContent = 'Try again.';
  if (attempts.length >= 3) console.warn('too many attempts', attempts.length);
});
