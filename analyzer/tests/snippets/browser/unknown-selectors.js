// A query that depends on an input is followed for each of its answers.
document.body.innerHTML = "<p id=tab0></p><p id=tab1></p><p id=tab2></p><b></b>";
const index = Math.floor(Math.random() * 4);
document.getElementById(`tab${index % 3}`).hidden = true;
document.querySelector(`#tab${index % 3}`).hidden = false;
document.getElementById(`tab${index}`).hidden = true; // likely: null-access

const mark = document.querySelector("b");
const wanted = prompt() ?? "";
mark.className = wanted;
if (wanted === "on") document.querySelector(".on").hidden = true;
document.querySelector("b:hover").hidden = true;
if (wanted === "off") document.querySelector(".on").hidden = true; // likely: null-access
