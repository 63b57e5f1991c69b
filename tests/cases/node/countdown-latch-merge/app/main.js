const fs = require('fs');
const os = require('os');
const path = require('path');

const dir = fs.mkdtempSync(path.join(os.tmpdir(), 'merge-'));
process.on('exit', () => fs.rmSync(dir, { recursive: true, force: true }));

fs.writeFileSync(path.join(dir, 'staff.txt'), 'ada\nbo\ncy');
fs.writeFileSync(path.join(dir, 'away.txt'), 'bo');

let staff;
let away;
let outstanding = 2;

function arrived() {
  if (--outstanding > 0) return;
  const present = staff.filter((name) => !away.includes(name));
  console.log('in today: ' + present.join(', '));
}

fs.readFile(path.join(dir, 'staff.txt'), 'utf8', (err, text) => {
  staff = err ? [] : text.split('\n');
  arrived();
});
fs.readFile(path.join(dir, 'away.txt'), 'utf8', (err, text) => {
  away = err ? [] : text.split('\n');
  arrived();
});
