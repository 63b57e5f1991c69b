const plans = { basic: { perks: [] } };
const safe = Object.assign(Object.create(null), plans);
const name = prompt("Plan?")?.toLowerCase() ?? "";
if (Object.hasOwn(plans, name)) alert(plans[name].perks.length);
if (safe[name]) alert(safe[name].perks.length);
if (confirm("Test it first?")) {
  if (name in plans) alert(plans[name].perks.length); // likely: null-access
} else if (plans[name]) {
  alert(plans[name].perks.join()); // likely: null-access
}
