// Each request may fail, and a reply that was not recorded is opaque.
let user = null;
fetch("/user")
  .then((response) => (response.ok ? response.json() : null))
  .catch(() => ({ profile: {} }))
  .then((reply) => reply.profile.name); // likely: null-access
fetch("/news").then(() => {}); // likely: uncaught-exception

const request = new XMLHttpRequest();
request.open("GET", "/settings");
request.onload = () => (user = { settings: request.responseText });
request.onloadend = () => user.settings; // likely: null-access
request.send();
