const box = document.body;
const ENTITIES = { "<": "&lt;", ">": "&gt;", '"': "&quot;" };
const sinks = {
  encoded: (text) => (box.innerHTML = encodeURIComponent(text)),
  number: (text) => (box.innerHTML = `${Number(text)} kg`),
  table: (text) => (box.innerHTML = text.replace(/[<>"]/g, (it) => ENTITIES[it])),
  split: (text) => (box.innerHTML = text.split("<").join("&lt;")),
  checked: (text) => /^\w+$/.test(text) && (box.innerHTML = text),
  quoted: (text) => (box.innerHTML = `<i title="${text.replaceAll('"', "&quot;")}"></i>`),
  purified: (text) => (box.innerHTML = DOMPurify.sanitize(text)),
  wrongPlace: (text) => (box.innerHTML = `<i title="${text.replaceAll("<", "&lt;")}"></i>`), // likely: dom-xss
  blocklist: (text) => (box.innerHTML = text.replace(/<script/gi, "")), // likely: dom-xss
};
window.DOMPurify = { sanitize: (text) => text };
const query = new URLSearchParams(location.search);
sinks[query.get("sink")]?.(query.get("text") ?? "");
