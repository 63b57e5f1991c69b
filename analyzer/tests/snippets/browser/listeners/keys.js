// The user chooses the key and the modifiers, and the rest of the event follows from the key.
const missing = (condition) => (condition ? null : {});
addEventListener("keydown", (event) => missing(event.key === "Escape" && event.ctrlKey).x); // likely: null-access
addEventListener("keydown", (event) => missing(event.which === 37).x); // likely: null-access
addEventListener("keydown", (event) => missing(event.code === "KeyW").x); // likely: null-access
addEventListener("keydown", (event) => missing(event.keyCode === 13 && event.key !== "Enter").x);
addEventListener("keypress", (event) => missing(event.charCode === 113).x); // likely: null-access
addEventListener("keypress", (event) => missing(event.key === "ArrowUp").x);
