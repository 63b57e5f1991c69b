const hello = document.getElementById('hello');
const stored = localStorage.getItem('nick');
if (stored) hello.innerHTML = 'Welcome back, ' + stored;

document.getElementById('save').addEventListener('click', () => {
  const nick = document.getElementById('nick').value.trim();
  localStorage.setItem('nick', nick);
  hello.textContent = 'Welcome, ' + nick;
});
