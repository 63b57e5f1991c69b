// A built-in may refuse a typed text.
const text = prompt() ?? "";
const choice = Math.floor(Math.random() * 5);
if (choice === 0) JSON.parse(text); // likely: uncaught-exception
else if (choice === 1) decodeURIComponent(text); // likely: uncaught-exception
else if (choice === 2) new RegExp(text); // likely: uncaught-exception
else if (choice === 3) new Date(text).toISOString(); // likely: uncaught-exception
else "*".repeat(5 - text.length); // likely: uncaught-exception
