import { JobQueue } from './queue';
import type { Job } from './queue';

const queue = new JobQueue();
let spent: number = 0;

queue.on('completed', (job: Job) => console.log(`done: ${job.name}`));
queue.on('completed', (job: Job) => {
  spent += job.cost;
});
queue.once('idle', () => console.log(`spent ${spent} ms`));

queue.add({ name: 'resize', cost: 4 }).add({ name: 'upload', cost: 6 }).run();
