const { EventEmitter } = require('events');

const cache = { EUR: 1 };
const remote = { USD: 1.08, GBP: 0.86 };

module.exports = function lookup(currency) {
  const request = new EventEmitter();
  if (currency in cache) {
    setImmediate(() => request.emit('rate', cache[currency]));
    return request;
  }
  setTimeout(() => {
    cache[currency] = remote[currency];
    request.emit('rate', cache[currency]);
  }, 10);
  return request;
};
