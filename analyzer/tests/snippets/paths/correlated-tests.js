// A flag and an object that go together raise no likely alarm, also after their paths have been joined.
let user = null;
const signedIn = confirm();
if (signedIn) user = { name: "a" };
let noise = 0;
for (let round = 0; round < 4; round++) if (Math.random() < 0.5) noise += round;
if (signedIn) user.name;
if (noise === 6 && !signedIn) user.name; // likely: null-access
