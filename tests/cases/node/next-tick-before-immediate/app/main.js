const { EventEmitter } = require('events');

const plugins = [];
const host = new EventEmitter();
let registry;

setImmediate(() => host.emit('boot', registry.names.length));
setTimeout(() => console.log('order: ' + registry.names.join(' > ')), 0);

// Collect every use() of this tick before sorting.
process.nextTick(() => {
  plugins.sort((a, b) => a.priority - b.priority);
  registry = { names: plugins.map((plugin) => plugin.name) };
});

function use(name, priority) {
  plugins.push({ name, priority });
}

use('router', 20);
use('logger', 10);
host.on('boot', (count) => console.log('booting with ' + count + ' plugins'));
