// The same pages under each router, chosen by Vite's mode. No link and no string gives their paths away.
const paths = ["", "shelves", "shelves/:shelf"].map((name) => `/${name}`);
const routers = import.meta.glob("./routers/*.js");
routers[`./routers/${import.meta.env.MODE}.js`]().then(({ start }) => start(paths, document.getElementById("app")));
