function save() {}
document.body.innerHTML = '<p id="note" class="hint"></p>';
document.body.addEventListener("click", save()); // likely: bad-argument: `document.body.addEventListener` gets undefined as its listener
setTimeout(save(), 10); // likely: bad-argument
document.getElementById("#note"); // likely: bad-argument: `document.getElementById` gets a selector in place of an id
document.getElementsByClassName(".hint"); // likely: bad-argument
["7", "8"].map(parseInt); // likely: bad-argument
Math.round([1.5][1]); // likely: bad-argument: `Math.round` gets undefined in place of a number
parseInt("7", 10);
