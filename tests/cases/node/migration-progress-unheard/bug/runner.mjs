import { EventEmitter } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';

export default class Runner extends EventEmitter {
  #steps;

  constructor(steps) {
    super();
    this.#steps = steps;
  }

  async run() {
    this.emit('plan', this.#steps.length);
    for (const step of this.#steps) {
      await sleep(5);
      this.emit('applied', step);
    }
  }
}
