// An event that cannot fire is part of no order.
document.head.innerHTML = "<style>.shut { display: none }</style>";
document.body.innerHTML = `<button id=drop>Drop</button>
  <button id=off>1</button><p id=box><button id=inside>2</button></p><button id=gone>3</button>
  <button id=deaf>4</button><button id=forgotten>5</button>`;
let draft = { words: 1 };
const count = () => draft.words;
const timer = setTimeout(() => draft.words, 500);

off.onclick = () => draft.words;
inside.onclick = () => draft.words;
gone.onclick = () => draft.words;
deaf.addEventListener("click", count);
// steps: click #drop, click #forgotten
forgotten.onclick = () => draft.words; // likely: null-access
drop.onclick = () => {
  draft = null;
  off.disabled = true;
  box.className = "shut";
  document.getElementById("gone")?.remove();
  deaf.removeEventListener("click", count);
  clearTimeout(timer);
};
