addEventListener('message', (event) => {
  let order;
  try {
    order = JSON.parse(event.data);
  } catch {
    return;
  }
  if (order?.command !== 'banner' || !order.options) return;
  document.getElementById('banner').outerHTML = `<div id="banner">${order.options.text}</div>`;
});
