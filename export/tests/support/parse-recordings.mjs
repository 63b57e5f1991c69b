// Reads a list of recordings, and fails unless `@puppeteer/replay` takes all of each and its expressions compile.

import assert from "node:assert/strict";
import { json } from "node:stream/consumers";

import { parse } from "@puppeteer/replay";

const recordings = await json(process.stdin);
for (const recording of recordings) {
  assert.deepEqual(JSON.parse(JSON.stringify(parse(recording))), recording);
  for (const { expression } of recording.steps) new Function(`return (${expression});`);
}
process.stdout.write(`${recordings.length} recordings`);
