import { createApp, h } from "vue";
import { RouterView, createRouter, createWebHistory } from "vue-router";

export function start(paths, root) {
  const routes = paths.map((path) => ({ path, component: { render: () => h("button", path) } }));
  createApp(RouterView).use(createRouter({ history: createWebHistory(), routes })).mount(root);
}
