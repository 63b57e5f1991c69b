import http from 'node:http';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';

let catalogue;
const ready = sleep(80).then(() => {
  catalogue = new Map([['/tea', 'green, black'], ['/coffee', 'filter']]);
});

const server = http.createServer(async (req, res) => {
  await ready;
  res.end(catalogue.get(req.url) ?? 'sold out');
});
server.listen(0, '127.0.0.1');

try {
  await once(server, 'listening');
  const req = http.get({ host: '127.0.0.1', port: server.address().port, path: '/tea', agent: false });
  const [res] = await once(req, 'response');
  let body = '';
  for await (const chunk of res) body += chunk;
  console.log(body);
} catch (err) {
  console.error(err.message);
} finally {
  server.close();
}
