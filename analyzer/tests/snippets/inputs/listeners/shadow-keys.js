const host = document.body.appendChild(document.createElement("div"));
const root = host.attachShadow({ mode: "open" });
root.innerHTML = "<div tabindex=0></div><p></p>";
const [knob, readout] = root.children;
let level = 5;
const turn = (by, times) => (readout.textContent = level += by * times); // likely: undefined-conversion
knob.addEventListener("keydown", (event) => {
  if (event.key === "ArrowUp") turn(1, 1);
  else if (event.key === "PageUp") turn(10);
});
