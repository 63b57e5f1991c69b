const zlib = require('zlib');
const fs = require('fs');
const os = require('os');
const path = require('path');

const dir = fs.mkdtempSync(path.join(os.tmpdir(), 'backup-'));
process.on('exit', () => fs.rmSync(dir, { recursive: true, force: true }));

const dump = path.join(dir, 'orders.sql');
fs.writeFileSync(dump, 'INSERT INTO orders VALUES (1);\n'.repeat(200));

function compress(file, callback) {
  const target = `${file}.gz`;
  fs.createReadStream(file)
    .on('error', callback)
    .pipe(zlib.createGzip())
    .on('error', callback)
    .pipe(fs.createWriteStream(target))
    .on('error', callback)
    .on('finish', () => callback(null, target));
}

compress(dump, (err, target) => {
  if (err) return console.error('backup failed:', err.message);
  console.log('backup ready:', path.basename(target));
});
