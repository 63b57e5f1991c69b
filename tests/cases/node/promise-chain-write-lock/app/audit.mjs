import { appendFile, readFile } from 'node:fs/promises';

export function openAudit(file) {
  let tail = Promise.resolve();
  function enqueue(task) {
    tail = tail.then(task).catch((err) => console.error('audit:', err.code));
  }
  return {
    add: (line) => enqueue(() => appendFile(file, line + '\n')),
    print: () => enqueue(async () => console.log(await readFile(file, 'utf8'))),
  };
}
