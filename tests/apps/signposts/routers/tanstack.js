import { RouterProvider, createRootRoute, createRoute, createRouter } from "@tanstack/react-router";
import { createElement as h } from "react";
import { createRoot } from "react-dom/client";

export function start(paths, root) {
  const top = createRootRoute();
  const route = (path) =>
    createRoute({ getParentRoute: () => top, path: path.replace(":", "$"), component: () => h("button", null, path) });
  createRoot(root).render(h(RouterProvider, { router: createRouter({ routeTree: top.addChildren(paths.map(route)) }) }));
}
