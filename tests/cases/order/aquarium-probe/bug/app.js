const byId = (id) => document.getElementById(id);

class Probe {
  constructor(unit) {
    this.unit = unit;
    this.sensor = null;
    this.listener = null;
  }

  plug() {
    this.sensor = { celsius: 25.5 };
    byId('probe').hidden = false;
    byId('plug').hidden = true;
    byId('unplug').hidden = true;
  }

  read() {
    const { celsius } = this.sensor;
    byId('reading').textContent = this.unit.value === 'F' ? `${celsius * 1.8 + 32} F` : `${celsius} C`;
  }

  follow() {
    if (this.listener) return;
    this.listener = this.read.bind(this);
    this.unit.addEventListener('change', this.listener);
  }

  unplug() {
    this.unit.removeEventListener('change', this.read.bind(this));
    this.listener = null;
    this.sensor = null;
    byId('probe').hidden = true;
    byId('plug').hidden = false;
  }
}

const probe = new Probe(byId('unit'));
let meals = 0;

byId('plug').onclick = () => probe.plug();
byId('read').onclick = () => probe.read();
byId('follow').onclick = () => probe.follow();
byId('unplug').onclick = () => probe.unplug();
byId('service').onclick = () => { byId('unplug').hidden = !byId('unplug').hidden; };
byId('feed').onclick = () => { byId('tank').textContent = `Meals today: ${++meals}`; };
byId('lamp').onclick = () => document.body.classList.toggle('lit');
