import { greeting, init } from './i18n.mjs';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

const dir = fs.mkdtempSync(path.join(os.tmpdir(), 'locale-'));
process.on('exit', () => fs.rmSync(dir, { recursive: true, force: true }));

const file = path.join(dir, 'fi.txt');
fs.writeFileSync(file, 'Hei\n');

function welcome(name) {
  return `${greeting}, ${name}!`;
}

init(file);
for (const name of ['Aino', 'Eero']) {
  console.log(welcome(name));
}
