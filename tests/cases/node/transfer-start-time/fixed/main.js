const net = require('net');

const server = net.createServer((peer) => {
  peer.on('error', () => peer.destroy());
  setTimeout(() => peer.end('x'.repeat(512)), 30);
});

function download(port) {
  let startedAt;
  let received = 0;
  let ticker = null;

  function progress() {
    const seconds = (Date.now() - startedAt) / 1000;
    console.log(`${received} bytes after ${seconds.toFixed(0)} s`);
    ticker = setTimeout(progress, 1000);
  }

  const socket = net.createConnection({ host: '127.0.0.1', port });
  socket.on('connect', () => {
    startedAt = Date.now();
    progress();
  });
  socket.on('data', (chunk) => {
    received += chunk.length;
  });
  socket.on('error', (err) => console.error(err.message));
  socket.on('close', () => {
    clearTimeout(ticker);
    server.close();
  });
}

server.listen(0, '127.0.0.1', () => download(server.address().port));
