const fs = require('fs');
const os = require('os');
const path = require('path');

const dir = fs.mkdtempSync(path.join(os.tmpdir(), 'letter-'));
process.on('exit', () => fs.rmSync(dir, { recursive: true, force: true }));

const bodyFile = path.join(dir, 'body.txt');
const letterFile = path.join(dir, 'letter.txt');
fs.writeFileSync(bodyFile, 'Your parcel has shipped.\n');

function compose(name) {
  const letter = fs.createWriteStream(letterFile);
  const body = fs.createReadStream(bodyFile);
  letter.on('error', (err) => console.error(err.message));
  body.on('error', (err) => letter.destroy(err));
  letter.on('finish', () => console.log(fs.readFileSync(letterFile, 'utf8')));

  letter.write(`Dear ${name},\n`);
  body.pipe(letter);
  letter.write('Kind regards\n');
}

compose('Ines');
