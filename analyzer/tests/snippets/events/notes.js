function layOut() {} // likely: unreachable-function
function report() { return layOut() + report(); } // likely: unreachable-function
function used() {}
const shop = { refund() {} }; // possible: unreachable-function
let lastClick;
let shownAt = 0;
document.body.onclick = function onClick() {
  lastClick = used(); // likely: unread-write
  alert(shownAt, shop);
  shownAt = 1;
};
