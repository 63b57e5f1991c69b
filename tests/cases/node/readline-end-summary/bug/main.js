const readline = require('node:readline');
const fs = require('fs');
const os = require('os');
const path = require('path');

const dir = fs.mkdtempSync(path.join(os.tmpdir(), 'words-'));
process.on('exit', () => fs.rmSync(dir, { recursive: true, force: true }));

const poem = path.join(dir, 'poem.txt');
fs.writeFileSync(poem, 'the rain in spain\nstays in the plain\n');

function countWords(file) {
  const counts = new Map();
  const lines = readline.createInterface({ input: fs.createReadStream(file), crlfDelay: Infinity });
  lines.on('error', (err) => console.error(err.message));
  lines.on('line', (line) => {
    for (const word of line.split(' ')) {
      counts.set(word, (counts.get(word) || 0) + 1);
    }
  });
  lines.on('end', () => {
    console.log(`${counts.size} different words`);
  });
}

countWords(poem);
