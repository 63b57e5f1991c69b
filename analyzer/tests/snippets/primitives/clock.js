// The clock may show any day.
const names = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];
const today = new Date();
names[today.getDay()].length;
today.setDate(today.getDate() + 1);
today.toISOString();
names[new Date().getDay() - 1].length; // likely: null-access
