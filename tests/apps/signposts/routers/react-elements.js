import { createElement as h } from "react";
import { createRoot } from "react-dom/client";
import { BrowserRouter, Route, Routes } from "react-router";

export function start(paths, root) {
  const route = (path) => h(Route, { path, key: path, element: h("button", null, path) });
  const App = () => h(Routes, null, paths.map(route));
  createRoot(root).render(h(BrowserRouter, null, h(App)));
}
