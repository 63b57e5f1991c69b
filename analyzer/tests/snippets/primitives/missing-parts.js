// A typed text may lack the part that is read from it.
const text = prompt() ?? "";
const choice = Math.floor(Math.random() * 5);
if (choice === 0) text.match(/(\d+)x/)[1]; // likely: null-access
else if (choice === 1) /(\d+)(px)?/.exec(text)?.[2].length; // likely: null-access
else if (choice === 2) text.match(/\w+/g).length; // likely: null-access
else if (choice === 3) text.trim()[0].toUpperCase(); // likely: null-access
else text.split("@")[1].trim(); // likely: null-access
