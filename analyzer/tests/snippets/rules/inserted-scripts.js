function goLive(room) {
  const script = document.createElement("script");
  script.onload = () => Scoreboard.join(room); // possible: undeclared-variable
  document.head.append(script);
}
function leave() {
  alert(room); // likely: undeclared-variable
}
document.body.onclick = () => [goLive, leave];
