const [wide, again] = [matchMedia("(orientation: landscape)"), matchMedia("(orientation: landscape)")];
const label = wide.matches ? { text: "Wide" } : null;
if (again.matches) alert(label.text);
console.log(typeof new Intl.NumberFormat("de").format(3)); // prints: string
const price = (currency) => Intl.NumberFormat("de", { style: "currency", currency }); // likely: uncaught-exception
if (confirm("Price?")) price(prompt("Currency?", "EUR") ?? "EUR");
else new Intl.DateTimeFormat("de").format(new Date(confirm("Today?") ? 0 : NaN)); // likely: uncaught-exception
