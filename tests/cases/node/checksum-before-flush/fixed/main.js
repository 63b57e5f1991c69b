const { createHash } = require('crypto');
const fs = require('fs');
const os = require('os');
const path = require('path');

const dir = fs.mkdtempSync(path.join(os.tmpdir(), 'export-'));
process.on('exit', () => fs.rmSync(dir, { recursive: true, force: true }));

const rows = [['sku', 'stock'], ['A-1', 12], ['B-7', 0]];

function checksum(file) {
  fs.readFile(file, (err, bytes) => {
    if (err) return console.error('no checksum:', err.code);
    const digest = createHash('sha256').update(bytes).digest('hex');
    console.log(bytes.length, 'bytes,', digest.slice(0, 12));
  });
}

function exportRows(file) {
  const out = fs.createWriteStream(file);
  out.on('error', (err) => console.error('export failed:', err.code));
  for (const row of rows) out.write(row.join(',') + '\n');
  out.end(() => checksum(file));
}

exportRows(path.join(dir, 'stock.csv'));
