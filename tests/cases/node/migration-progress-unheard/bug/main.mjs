import Runner from './runner.mjs';

const runner = new Runner(['add-users', 'index-email']);
const finished = runner.run();

runner.on('plan', (count) => console.log(`${count} migrations to apply`));
runner.on('applied', (step) => console.log(`applied ${step}`));

await finished;
console.log('schema is current');
