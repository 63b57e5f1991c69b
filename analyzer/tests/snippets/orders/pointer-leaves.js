// The pointer leaves the map on its way to the button, so it has to come back before the key.
document.body.innerHTML = "<p id=map>Map</p><button id=pin>Pin</button>";
let spot = null;
let isPinning = false;
const route = null;

map.onpointermove = () => (spot = "here");
map.onpointerleave = () => (spot = null);
pin.onclick = () => (isPinning = true);
addEventListener("keydown", () => {
  // steps: click #pin, hover over #map, press F9
  if (isPinning && spot) route.push(spot); // likely: null-access
});
