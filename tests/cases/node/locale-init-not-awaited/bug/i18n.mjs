import { readFile } from 'node:fs/promises';

export let greeting;

export async function init(file) {
  try {
    greeting = (await readFile(file, 'utf8')).trim();
  } catch {
    greeting = 'Hello';
  }
}
