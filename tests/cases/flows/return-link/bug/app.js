const settings = { next: new URLSearchParams(location.search).get('next') || '/' };

document.getElementById('done').addEventListener('click', () => {
  const link = document.getElementById('back');
  link.href = settings.next;
  link.hidden = false;
});
