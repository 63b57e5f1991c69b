const fs = require('fs');
const os = require('os');
const path = require('path');

const dir = fs.mkdtempSync(path.join(os.tmpdir(), 'journal-'));
process.on('exit', () => fs.rmSync(dir, { recursive: true, force: true }));

const journal = path.join(dir, 'journal.bin');

function append(entry, done) {
  fs.open(journal, 'a', (openErr, fd) => {
    if (openErr) return done(openErr);
    const record = Buffer.from(JSON.stringify(entry) + '\n');
    fs.write(fd, record, 0, record.length, null, (writeErr, written) => {
      done(writeErr, written);
    });
    fs.closeSync(fd);
  });
}

append({ account: 17, amount: -40 }, (err, written) => {
  if (err) return console.error('entry lost: ' + err.code);
  console.log(written + ' bytes journalled');
});
