import { EventEmitter } from 'node:events';

const device = new EventEmitter();
device.on('command', (name) => {
  setTimeout(() => device.emit('reply', `${name}: 21.5`), 60);
});

function ask(command, timeout, callback) {
  let pending = callback;
  const timer = setTimeout(() => {
    pending(new Error('timed out'));
    pending = null;
  }, timeout);

  device.once('reply', (answer) => {
    clearTimeout(timer);
    pending(null, answer);
    pending = null;
  });
  device.emit('command', command);
}

ask('temperature', Number(process.argv[2]) || 20, (err, answer) => {
  console.log(err ? `sensor ${err.message}` : answer);
});
