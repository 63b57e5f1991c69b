const { Readable, Transform, Writable, pipeline } = require('node:stream');
const fs = require('fs');
const os = require('os');
const path = require('path');

const dir = fs.mkdtempSync(path.join(os.tmpdir(), 'invoice-'));
process.on('exit', () => fs.rmSync(dir, { recursive: true, force: true }));

const rateFile = path.join(dir, 'vat.txt');
fs.writeFileSync(rateFile, '1.25');

let vat;
const rateLoaded = fs.promises.readFile(rateFile, 'utf8')
  .catch(() => '1')
  .then((text) => {
    vat = parseFloat(text);
  });

function printInvoice() {
  const addTax = new Transform({
    objectMode: true,
    transform(net, _encoding, next) {
      next(null, { net, gross: net * vat });
    },
  });
  const print = new Writable({
    objectMode: true,
    write(item, _encoding, next) {
      console.log(item.net, '->', item.gross);
      next();
    },
  });
  pipeline(Readable.from([40, 100]), addTax, print, (err) => {
    if (err) console.error('invoice failed:', err.message);
  });
}

printInvoice();
