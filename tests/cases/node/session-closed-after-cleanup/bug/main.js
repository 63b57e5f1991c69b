const EventEmitter = require('node:events');

class Session extends EventEmitter {
  constructor(user, ttl) {
    super();
    this.user = user;
    setTimeout(() => this.expire(), ttl);
  }

  expire() {
    this.removeAllListeners();
    this.emit('expired', this.user);
  }
}

const active = new Set();

function login(user) {
  const session = new Session(user, 10);
  active.add(user);
  session.on('expired', (name) => active.delete(name));
}

login('mira');
login('tom');
process.on('exit', () => console.log(`${active.size} sessions left`));
