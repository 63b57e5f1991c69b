import http from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { start } from './start.mjs';

const server = http.createServer((req, res) => {
  res.setHeader('content-type', 'application/json');
  res.end(JSON.stringify({ healthy: true }));
});

function banner() {
  console.log('health endpoint is up');
}

server.on('listening', banner);
const port = await start(server);
server.on('close', () => console.log('health endpoint is down'));
console.log(port > 0 ? 'port assigned' : 'no port');

await sleep(20);
server.close();
