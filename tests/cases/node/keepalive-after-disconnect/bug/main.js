const net = require('net');
const Client = require('./client');

const server = net.createServer((peer) => {
  peer.on('error', (err) => console.error(err.message));
  peer.resume();
  peer.end('BUSY');
  server.close();
});

server.listen(0, '127.0.0.1', () => new Client(server.address().port));
