import { EventEmitter } from 'node:events';

const PHASES = ['start', 'stop'] as const;

class Task extends EventEmitter {
  launch(ms: number): void {
    setImmediate(() => {
      this.emit('start');
      setTimeout(() => this.emit('stop'), ms);
    });
  }
}

class Supervisor extends EventEmitter {
  spawn(label: string, ms: number): void {
    const task = new Task();
    task.launch(ms);
    for (const phase of PHASES) {
      task.once(phase, () => this.emit(`task:${phase}`, label));
    }
  }
}

const supervisor = new Supervisor();
supervisor.spawn('index', 5);
supervisor.on('task:start', (label: string) => console.log(`${label} started`));
supervisor.on('task:stop', (label: string) => console.log(`${label} stopped`));
