const net = require('net');
const link = require('./link');

const server = net.createServer((peer) => {
  let text = '';
  peer.on('error', (err) => console.error(err.message));
  peer.on('data', (chunk) => {
    text += chunk;
    if (text.includes('bye') && !peer.writableEnded) peer.end();
  });
  peer.on('close', () => server.close(() => console.log(text)));
});

link.send('hello');
server.listen(0, '127.0.0.1', () => {
  link.connect(server.address().port, () => link.send('bye'));
  link.send('status');
});
