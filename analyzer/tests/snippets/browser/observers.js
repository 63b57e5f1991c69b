document.body.innerHTML = "<ul><li></li></ul><p></p>";
const [list, text] = document.body.children;
const changes = new MutationObserver((records) => console.log(records.map((it) => it.attributeName ?? it.type).join()));
changes.observe(list, { childList: true, subtree: true, attributeFilter: ["title"] });
list.firstChild.append(document.createElement("b"));
list.title = list.id = text.title = "a";
// prints: childList,title

const { port1, port2 } = new MessageChannel();
port1.onmessage = (event) => console.log(event.data.word); // prints: render
port2.postMessage({ word: "render" });

const sizes = new ResizeObserver((entries) => console.log(entries.length + entries[0].target.localName)); // prints: 1p
sizes.observe(list);
sizes.observe(text);
sizes.unobserve(list);
text.onclick = () => new IntersectionObserver(() => {}).observe(document.querySelector("li"));
