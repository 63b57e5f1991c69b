var Readable = require('stream').Readable;
var Parser = require('./parser');

var parser = new Parser(Readable.from(['Oslo;709000', 'Bergen;291000']));

parser.on('record', function (record) {
  console.log(record.city + ': ' + record.people);
});
parser.on('done', function (count) {
  console.log(count + ' records');
});
