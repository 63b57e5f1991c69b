document.body.innerHTML = "<div></div><a></a><textarea></textarea><img>";
const [box, link, field, image] = document.body.children;
const sinks = {
  inner: (text) => (box.innerHTML = `<p>${text.trim()}</p>`), // likely: dom-xss
  adjacent: (text) => box.insertAdjacentHTML("beforeend", text), // likely: dom-xss
  written: (text) => document.write("<b>", text, "</b>"), // likely: dom-xss
  compiled: (text) => new Function(`return "${text}"`), // likely: dom-xss
  timer: (text) => setTimeout(`show('${text}')`, 1e9), // likely: dom-xss
  handler: (text) => box.setAttribute("onclick", text), // likely: dom-xss
  link: (text) => (link.href = text), // likely: dom-xss
  go: (text) => location.assign(text), // likely: dom-xss
  path: (text) => (link.href = `/users/${text}`),
  image: (text) => (image.src = text),
  decoded: (text) => (field.innerHTML = text),
  text: (text) => (box.textContent = text),
};
const query = new URLSearchParams(location.search);
try {
  sinks[query.get("sink")]?.(query.get("text") ?? "");
} catch {
  box.textContent = "That did not work.";
}
