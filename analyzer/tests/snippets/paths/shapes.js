// The methods of an opaque value are followed if its uses fit an object of the app.
const radio = { volume: 1, stop: () => console.log("radio") }; // prints: radio
const timer = { laps: 0, stop: () => console.log("timer") };
function silence(player) {
  if (player.volume > 0) player.stop();
}
silence(eval(new Error().stack));
