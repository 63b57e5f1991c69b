// While the page loads its query is an input, and all views of a chosen URL agree.
const missing = (condition) => (condition ? null : {});
const parameters = new URLSearchParams(location.search);
const agrees = (text) => location.href.endsWith(text) && document.URL.endsWith(text) && location.search === text;

missing(parameters.get("q") === "a&b" && new URL(location).searchParams.has("q")).x; // likely: null-access
missing(parameters.get("page") === "2" && !location.href.includes("page=2")).x; // possible: null-access
missing(location.search === "?raw" && agrees("?raw") && parameters.get("id") === null).x; // likely: null-access
missing(/[?&]size=(\d+)/.exec(location.href)?.[1] > 64).x; // likely: null-access
missing(Object.fromEntries(new URL(location.href).searchParams).mode === "edit").x; // likely: null-access
