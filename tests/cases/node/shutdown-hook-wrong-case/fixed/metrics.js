const pending = [];

function flush() {
  if (pending.length === 0) return;
  console.log('sending ' + pending.splice(0).join(', '));
}

exports.record = function (name, value) {
  pending.push(name + '=' + value);
  if (pending.length >= 3) flush();
};

exports.install = function () {
  process.once('beforeExit', flush);
};
