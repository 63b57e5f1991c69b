import Runner from './runner.mjs';

const runner = new Runner(['add-users', 'index-email']);

runner.on('plan', (count) => console.log(`${count} migrations to apply`));
runner.on('applied', (step) => console.log(`applied ${step}`));

await runner.run();
console.log('schema is current');
