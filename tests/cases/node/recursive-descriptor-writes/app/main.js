const fs = require('fs');
const os = require('os');
const path = require('path');

const dir = fs.mkdtempSync(path.join(os.tmpdir(), 'frames-'));
process.on('exit', () => fs.rmSync(dir, { recursive: true, force: true }));

const file = path.join(dir, 'frames.dat');

function writeAll(fd, frames, callback) {
  if (frames.length === 0) return callback(null);
  fs.write(fd, frames[0], (err) => {
    if (err) return callback(err);
    writeAll(fd, frames.slice(1), callback);
  });
}

fs.open(file, 'w', (openErr, fd) => {
  if (openErr) return console.error(openErr.code);
  writeAll(fd, ['HEAD|', 'one|', 'two|', 'TAIL'], (writeErr) => {
    fs.close(fd, (closeErr) => {
      if (writeErr || closeErr) return console.error('recording is incomplete');
      console.log(fs.readFileSync(file, 'utf8'));
    });
  });
});
