import { EventEmitter } from 'node:events';

export interface Job {
  name: string;
  cost: number;
}

export class JobQueue extends EventEmitter {
  private waiting: Job[] = [];

  add(job: Job): this {
    this.waiting.push(job);
    return this;
  }

  run(): void {
    const job = this.waiting.shift();
    if (!job) {
      this.emit('idle');
      return;
    }
    setTimeout(() => {
      this.emit('completed', job);
      this.run();
    }, job.cost);
  }
}
