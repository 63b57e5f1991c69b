const { Readable, Transform } = require('stream');
const util = require('util');

function Table() {
  Transform.call(this, { objectMode: true });
  this.sawHeader = false;
}
util.inherits(Table, Transform);

Table.prototype._transform = function (line, encoding, done) {
  const cells = line.split('\t');
  if (this.sawHeader) {
    this.push(cells);
  } else {
    this.sawHeader = true;
    this.emit('header', cells);
  }
  done();
};

let columns;

Readable.from(['name\tage', 'Rex\t4', 'Tib\t9'])
  .pipe(new Table())
  .on('data', (cells) => console.log(columns.map((name, i) => name + '=' + cells[i]).join(' ')))
  .once('header', (names) => {
    columns = names;
  })
  .on('end', () => console.log('table read'));
