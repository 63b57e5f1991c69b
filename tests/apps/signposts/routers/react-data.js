import { createElement as h } from "react";
import { createRoot } from "react-dom/client";
import { RouterProvider, createBrowserRouter } from "react-router";

export function start(paths, root) {
  const router = createBrowserRouter(paths.map((path) => ({ path, element: h("button", null, path) })));
  createRoot(root).render(h(RouterProvider, { router }));
}
