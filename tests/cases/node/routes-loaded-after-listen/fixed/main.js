const http = require('http');
const fs = require('fs');
const os = require('os');
const path = require('path');

const dir = fs.mkdtempSync(path.join(os.tmpdir(), 'links-'));
process.on('exit', () => fs.rmSync(dir, { recursive: true, force: true }));

const table = path.join(dir, 'links.json');
fs.writeFileSync(table, JSON.stringify({ '/docs': '/manual/index.html' }));

let redirects;

function loadRedirects(callback) {
  fs.readFile(table, 'utf8', (err, text) => {
    redirects = err ? {} : JSON.parse(text);
    if (callback) callback();
  });
}

const server = http.createServer((req, res) => {
  const location = redirects[req.url];
  res.writeHead(location ? 302 : 404, location ? { location } : {});
  res.end();
});

function selfTest() {
  const options = { host: '127.0.0.1', port: server.address().port, path: '/docs', agent: false };
  http.get(options, (res) => {
    console.log('self test:', res.statusCode);
    res.resume();
  }).on('error', (err) => console.error(err.message)).on('close', () => server.close());
}

// Give the deploy script time to finish copying the table.
setTimeout(loadRedirects, 300, () => server.listen(0, '127.0.0.1', selfTest));
