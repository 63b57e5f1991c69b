const net = require('net');

module.exports = class Client {
  constructor(port) {
    this.socket = net.connect(port, '127.0.0.1');
    this.keepAlive = setTimeout(() => this.ping(), 300);
    this.socket.on('data', (line) => console.log('server says ' + line));
    this.socket.on('error', (err) => console.error(err.message));
    this.socket.on('close', () => {
      this.socket = null;
    });
  }

  ping() {
    this.socket.write('PING\n');
  }
};
