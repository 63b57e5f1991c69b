import { save, load } from './store.mjs';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

const dir = fs.mkdtempSync(path.join(os.tmpdir(), 'prefs-'));
process.on('exit', () => fs.rmSync(dir, { recursive: true, force: true }));

const file = path.join(dir, 'settings.json');

try {
  await save(file, { theme: 'dark', fontSize: 14 });
  console.log('saved', await load(file));
} catch (err) {
  console.error('settings not saved:', err.code ?? err.name);
}
