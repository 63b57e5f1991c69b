// Keys, options, the clock and random numbers.
document.body.innerHTML = `<input id=field><select id=size><option>s<option>m<option disabled>l<option>xl</select>`;
const missing = (condition) => (condition ? null : {});
const onKey = (listener) => field.addEventListener("keydown", listener);

onKey((e) => missing((e.ctrlKey || e.metaKey) && e.shiftKey && e.key.toLowerCase() === "z").x); // likely: null-access
onKey((e) => e.key.startsWith("Arrow") && { Up: [0], Left: [1], Right: [2] }[e.key.slice(5)][0]); // likely: null-access
onKey((e) => e.code.startsWith("Digit") && [[], [], []][e.code.slice(5)].length); // likely: null-access
onKey((e) => e.altKey && e.keyCode >= 112 && e.keyCode < 124 && [[], []][e.keyCode - 112].length); // likely: null-access
onKey(() => ({ s: [], m: [], l: [] })[size.value].length); // likely: null-access
onKey(() => ({ s: [], m: [], xl: [] })[size.value].length);
onKey(() => missing(new Date().getMonth() === 1 && new Date().getDate() === 29).x); // likely: null-access
onKey(() => missing(new Date().toISOString().slice(5, 10) === "07-04").x); // likely: null-access
onKey(() => missing(new Date().toLocaleDateString("en-US", { weekday: "long" }) === "Sunday").x); // likely: null-access
onKey(() => [[], [], []][Math.round(Math.random() * 3)].length); // likely: null-access
