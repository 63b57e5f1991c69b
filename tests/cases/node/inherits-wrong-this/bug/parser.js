var EventEmitter = require('events').EventEmitter;
var util = require('util');

function Parser(source) {
  EventEmitter.call(this);
  var self = this;
  self.seen = 0;
  source.on('data', function (line) {
    var fields = String(line).split(';');
    self.seen++;
    this.emit('record', { city: fields[0], people: Number(fields[1]) });
  });
  source.on('end', function () {
    self.emit('done', self.seen);
  });
}
util.inherits(Parser, EventEmitter);

module.exports = Parser;
