// Text that is replaced before the browser can show it is no finding.
document.body.innerHTML = "<p></p>";
const first = document.querySelector("p");
const counts = [];
function show() {
  first.textContent = `${counts[0]} left`; // possible: undefined-conversion
}
show();
counts.push(2);
show();
