// Hides what development servers and devtools add to a page, which would take the input meant for the app.

/* global CSSStyleDeclaration, HTMLElement, document */

import { attempt, nativeGetter, natives } from "./intrinsics.mjs";
import { queryAll } from "./selectors.mjs";

const PANELS = [
  "nextjs-portal",
  "vite-error-overlay",
  "vite-plugin-checker-error-overlay",
  "astro-dev-toolbar",
  "nuxt-error-overlay",
  "nuxt-error-overlay-badge",
  "devframes-onboard",
  "nuxt-devtools-frame",
  "nuxt-devtools-inspect-panel",
  "vite-devtools-dock-embedded",
  "#nuxt-devtools-container",
  "#vue-tracer-overlay",
  "#__vue-devtools-container__",
  "#vue-inspector-container",
  "#svelte-inspector-host",
  "#webpack-dev-server-client-overlay",
  "#react-refresh-overlay",
  "#tanstack_devtools",
  "#djDebug",
  ".tsqd-parent-container",
  ".TanStackRouterDevtools",
  ".phpdebugbar",
  ".sf-toolbar",
].join(", ");

const inlineStyle = nativeGetter(HTMLElement.prototype, "style");
const { getPropertyValue, setProperty } = natives(CSSStyleDeclaration.prototype);

export function hideDevTools() {
  for (const panel of queryAll(document, PANELS)) {
    const style = attempt(() => inlineStyle(panel));
    if (style && getPropertyValue(style, "display") !== "none") setProperty(style, "display", "none", "important");
  }
}
