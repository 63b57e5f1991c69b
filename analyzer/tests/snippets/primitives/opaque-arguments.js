// What is not known never makes a built-in throw.
const text = new Date().toLocaleString();
const value = JSON.parse(text);
text.match(/(\d+)/)[1].length;
text.split("/")[2].length;
decodeURIComponent(text).repeat(value).normalize(value).padEnd(value, value).replaceAll(value, value).length;
new RegExp(value, value).exec(value)[1].length;
(1).toFixed(value) + (1).toString(value) + (1).toPrecision(value) + String.fromCodePoint(value) + BigInt(value);
new Date(value).toISOString() + new Date(value, value).toISOString() + JSON.stringify(value, value, value);
console.log(typeof String(value), typeof Number(value)); // prints: string number
