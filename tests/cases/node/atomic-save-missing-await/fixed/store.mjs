import { writeFile, rename, readFile } from 'node:fs/promises';

export async function save(file, settings) {
  const draft = `${file}.tmp`;
  await writeFile(draft, JSON.stringify(settings, null, 2));
  await rename(draft, file);
}

export async function load(file) {
  return JSON.parse(await readFile(file, 'utf8'));
}
