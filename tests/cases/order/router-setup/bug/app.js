const factory = () => ({ home: { ssid: 'Home', channel: 1 } });
const flags = document.body.classList;
let networks = factory();
let cap = null;

const log = (text) => { document.getElementById('log').textContent = text; };
const click = (id, handler) => document.getElementById(id).addEventListener('click', handler);

for (const name of ['status', 'wireless', 'system']) {
  click(`tab-${name}`, () => {
    document.querySelectorAll('.pane').forEach((pane) => pane.classList.toggle('current', pane.id === name));
    flags.remove('asking');
  });
}

click('count', () => log(`${Object.keys(networks).length} on the air`));
click('lights', () => log(flags.toggle('dark') ? 'Lights off' : 'Lights on'));
click('firmware', () => log('Firmware 4.2 is current'));
click('channel', () => {
  networks.home.channel = (networks.home.channel % 11) + 1;
  log(`Channel ${networks.home.channel}`);
});
click('guest-on', () => {
  networks.guest = { ssid: 'Visitors', channel: 6 };
  flags.add('guest');
});
click('guest-cap', () => {
  cap = { network: 'guest', megabits: 5 };
  log(`${networks.guest.ssid} capped`);
});
click('guest-off', () => {
  delete networks.guest;
  cap = null;
  flags.remove('guest');
});
click('reset', () => flags.add('asking'));
click('reset-no', () => flags.remove('asking'));
click('reset-yes', () => {
  networks = factory();
  flags.remove('asking', 'guest');
});
click('diagnose', () => {
  if (!cap) return log('Nothing slows the line');
  log(`${networks[cap.network].ssid} is held to ${cap.megabits} Mbit/s`);
});
