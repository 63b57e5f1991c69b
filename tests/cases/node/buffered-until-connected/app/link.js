const net = require('net');

let socket;
let online = false;
const backlog = [];

exports.send = function send(message) {
  if (online) socket.write(message + '\n');
  else backlog.push(message);
};

exports.connect = function (port, onReady) {
  const attempt = net.connect(port, '127.0.0.1', () => {
    socket = attempt;
    online = true;
    backlog.splice(0).forEach((message) => exports.send(message));
    onReady();
  });
  attempt.on('error', (err) => console.error(err.message));
  attempt.on('close', () => {
    online = false;
    socket = null;
  });
  attempt.resume();
};
