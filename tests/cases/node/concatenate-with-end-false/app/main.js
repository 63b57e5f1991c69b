const fs = require('fs');
const os = require('os');
const path = require('path');

const dir = fs.mkdtempSync(path.join(os.tmpdir(), 'bundle-'));
process.on('exit', () => fs.rmSync(dir, { recursive: true, force: true }));

const parts = ['reset.css', 'layout.css', 'theme.css'];
for (const part of parts) fs.writeFileSync(path.join(dir, part), `/* ${part} */\n`);

const bundleFile = path.join(dir, 'bundle.css');
const bundle = fs.createWriteStream(bundleFile);
bundle.on('error', (err) => console.error(err.message));

function next(index) {
  if (index === parts.length) {
    bundle.end('/* end */\n');
    return;
  }
  const source = fs.createReadStream(path.join(dir, parts[index]));
  source.pipe(bundle, { end: false });
  source.on('error', (err) => bundle.destroy(err));
  source.on('end', () => next(index + 1));
}

bundle.write('/* generated */\n');
next(0);
bundle.on('finish', () => console.log(fs.readFileSync(bundleFile, 'utf8')));
