document.body.innerHTML = '<p id="grand-total"></p><p id="note"></p>';
var isBeta = false;
let isLive = false;
function remember(row, chosen) {
  row.dataset.feed = "address";
  window.shared = chosen;
}
function follow(chosenRoom) {
  if (isBeta) BetaMeter.start();
  if (isBeta) document.body.onClick = () => BetaMeter.stop();
  chosenRoom.onDisconnect();
  if (isLive) LiveMeter.start(); // likely: undeclared-variable
  alert(shared);
  alert(feed); // likely: undeclared-variable
  alert(address); // likely: undeclared-variable
}
function clear() {
  document.getElementById("note").remove();
  document.getElementById("added-later").remove();
  document.querySelector("#grand-totl").textContent = ""; // likely: null-access
}
document.body.ondblclick = () => (isLive = true);
document.body.onclick = () => [remember, follow, clear];
