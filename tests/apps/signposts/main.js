// The same pages under each router, chosen by Vite's mode. No link and no string gives their paths away.
const paths = ["", "shelves", "shelves/:shelf"].map((name) => `/${name}`);
const routers = import.meta.glob("./routers/*.js");
routers[`./routers/${import.meta.env.MODE}.js`]().then(({ start }) => start(paths, document.getElementById("app")));

// With VITE_LARGE the heap is large, and the page throws once its address has changed.
if (import.meta.env.VITE_LARGE) {
  window.cells = Array.from({ length: 15000 }, (_, index) => ({ place: { index } }));
  const opened = location.pathname;
  new MutationObserver(() => {
    if (location.pathname !== opened) throw new Error("moved without a load");
  }).observe(document.body, { subtree: true, childList: true, characterData: true });
}
