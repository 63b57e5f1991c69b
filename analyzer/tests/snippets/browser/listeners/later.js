// What follows a listener: its event is over by the time a reply comes, and a typed URL may fail too.
document.body.innerHTML = "<input id=query>";
query.addEventListener("change", async (event) => {
  await null;
  event.currentTarget.title = "waiting";
  await new Promise((resolve) => setTimeout(resolve));
  event.currentTarget.title = "done"; // likely: null-access
});
query.addEventListener("keyup", async () => {
  const response = await fetch(`/search?text=${query.value}`).catch(() => null);
  response.ok; // likely: null-access
});
