import { appendFile, readFile, writeFile } from 'node:fs/promises';
import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';

const dir = fs.mkdtempSync(path.join(os.tmpdir(), 'site-'));
process.on('exit', () => fs.rmSync(dir, { recursive: true, force: true }));

type Page = { slug: string; body: string };

const manifest: string = path.join(dir, 'manifest.txt');
const pages: Page[] = [
  { slug: 'index', body: 'Welcome' },
  { slug: 'about', body: 'Since 1998' },
];

async function build(): Promise<string[]> {
  await writeFile(manifest, '');
  for (const page of pages) {
    await writeFile(path.join(dir, `${page.slug}.html`), `<p>${page.body}</p>`);
    await appendFile(manifest, `${page.slug}\n`);
  }
  const listing = await readFile(manifest, 'utf8');
  return listing.split('\n').filter(Boolean);
}

build()
  .then((built) => console.log(`${built.length} pages in the manifest`))
  .catch((err: Error) => console.error(err.message));
