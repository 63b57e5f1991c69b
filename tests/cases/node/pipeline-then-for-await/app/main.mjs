import { pipeline } from 'node:stream/promises';
import { createInterface } from 'node:readline';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

const dir = fs.mkdtempSync(path.join(os.tmpdir(), 'squares-'));
process.on('exit', () => fs.rmSync(dir, { recursive: true, force: true }));

const file = path.join(dir, 'squares.txt');

async function* squares(limit) {
  for (let n = 1; n <= limit; n++) yield `${n * n}\n`;
}

try {
  const out = fs.createWriteStream(file);
  const written = pipeline(squares(5), out);
  out.on('finish', () => console.log('squares written'));
  await written;

  let sum = 0;
  for await (const line of createInterface({ input: fs.createReadStream(file) })) {
    sum += Number(line);
  }
  await fs.promises.unlink(file);
  console.log('sum', sum);
} catch (err) {
  console.error(err.message);
}
