document.body.innerHTML = "<p></p><button id=a></button><button id=b></button><button id=c></button><button id=d></button>";
const box = document.querySelector("p");
let [latest, trusted] = [null, ""];
addEventListener("message", (event) => {
  if (event.data.topic === "news") latest = event.data;
  if (event.origin === location.origin) trusted = event.data.text;
  if (event.data.topic === "hello") event.data.sender.name.trim();
});
a.onclick = () => {
  // steps: let another site post the message {"topic":"news","body":"<foreclick-marker>"}, click #a
  if (latest) box.innerHTML = latest.body; // likely: dom-xss
};
b.onclick = () => (box.innerHTML = trusted);
c.onclick = () => (box.innerHTML = window.name); // likely: dom-xss
d.onclick = () => (box.innerHTML = decodeURIComponent(document.referrer)); // likely: dom-xss
