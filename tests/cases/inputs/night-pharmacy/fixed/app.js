'use strict';

function Shift(pharmacy, from, until) {
  this.pharmacy = pharmacy;
  this.from = from;
  this.until = until;
}

Shift.prototype.covers = function (hour) {
  if (this.from < this.until) return hour >= this.from && hour < this.until;
  return hour >= this.from || hour < this.until;
};

var shifts = [
  new Shift('Market Square', 8, 20),
  new Shift('Station Road', 20, 3),
  new Shift('Infirmary', 4, 8)
];
var twelveHours = false;
var board = document.getElementById('board');

function clock(hour) {
  return twelveHours ? (hour % 12 || 12) + (hour < 12 ? ' am' : ' pm') : hour + ':00';
}

function listShifts() {
  board.textContent = shifts.map(function (shift) {
    return clock(shift.from) + ' to ' + clock(shift.until) + '  ' + shift.pharmacy;
  }).join('\n');
}

document.getElementById('now').addEventListener('click', function () {
  var hour = new Date().getHours();
  var open = shifts.filter(function (shift) { return shift.covers(hour); })[0];
  board.textContent = open ? open.pharmacy + ', until ' + clock(open.until) : 'Ring the night bell.';
});
document.getElementById('all').addEventListener('click', listShifts);
document.getElementById('format').addEventListener('click', function () {
  twelveHours = !twelveHours;
  listShifts();
});
