const http = require('http');

let beats = 0;

const server = http.createServer((req, res) => {
  if (req.method !== 'POST') {
    res.writeHead(405).end();
    return;
  }
  req.on('error', (err) => console.error('heartbeat lost:', err.message));
  req.on('end', () => {
    beats += 1;
    res.writeHead(204).end();
  });
});

function sendHeartbeat(port) {
  const options = { host: '127.0.0.1', port, method: 'POST', agent: false, timeout: 500 };
  const req = http.request(options, (res) => {
    console.log(`status ${res.statusCode}`);
    res.resume();
  });
  req.on('timeout', () => req.destroy(new Error('no answer')));
  req.on('error', (err) => console.error('heartbeat failed:', err.message));
  req.on('close', () => server.close(() => console.log(`${beats} heartbeats`)));
  req.end('worker-3');
}

server.listen(0, '127.0.0.1', () => sendHeartbeat(server.address().port));
