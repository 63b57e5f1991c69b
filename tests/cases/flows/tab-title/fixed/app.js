const tab = document.getElementById('tab');
function decode(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return '';
  }
}
if (location.hash.startsWith('#tab=')) {
  tab.innerText = decode(location.hash.slice(5));
}
