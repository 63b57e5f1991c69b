const { promisify } = require('util');
const fs = require('fs');
const os = require('os');
const path = require('path');

const dir = fs.mkdtempSync(path.join(os.tmpdir(), 'spool-'));
process.on('exit', () => fs.rmSync(dir, { recursive: true, force: true }));

const mkdir = promisify(fs.mkdir);
const readFile = promisify(fs.readFile);
const writeFile = promisify(fs.writeFile);
const unlink = promisify(fs.unlink);

const upload = path.join(dir, 'upload-81');
const album = path.join(dir, 'album');
fs.writeFileSync(upload, Buffer.alloc(2048, 7));

function copy(from, to) {
  return mkdir(path.dirname(to), { recursive: true })
    .then(() => readFile(from))
    .then((bytes) => writeFile(to, bytes))
    .then(() => console.log('photo stored'));
}

function report(err) {
  console.error('photo lost: ' + err.code);
}

mkdir(album)
  .then(() => {
    return copy(upload, path.join(album, '2024', 'beach.jpg'));
  })
  .then(() => unlink(upload))
  .catch(report);
