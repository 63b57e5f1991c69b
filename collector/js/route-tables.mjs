// Finds the page's router and its table. It goes by the shapes that routers give their routes, and runs no getter.

/* global History, document, window */

import { proxies } from "./hidden-state.mjs";
import {
  Promise,
  SafeSet,
  Strings,
  apply,
  attempt,
  filter,
  find,
  hasOwn,
  hooks,
  isArray,
  isObject,
  nativeGetter,
  ownKeys,
  ownValue,
  push,
  uncurry,
} from "./intrinsics.mjs";
import { queryAll } from "./selectors.mjs";

/** A route has one of these, beside its `path`. */
const VIEWS = ["component", "components", "Component", "element", "lazy", "loadComponent", "loadChildren", "render"];
/** Where a route keeps those inside it. */
const INNER = ["children", "routes", "_loadedRoutes"];
const MOST_FIBERS = 400;
const MOST_ROUTES = 2000;
const { then } = Promise.prototype;
const { PopStateEvent, history: ownHistory } = globalThis;
const pushState = uncurry(History.prototype.pushState);
const historyState = nativeGetter(History.prototype, "state");
const dispatchEvent = uncurry(EventTarget.prototype.dispatchEvent);

/** @type {(value: unknown) => any} */
function unproxied(value) {
  let inner = value;
  while (isObject(inner) && proxies.has(inner)) inner = proxies.get(inner)?.[0];
  return inner;
}

/** What lies at the end of a path of own properties. @type {(start: unknown, ...keys: string[]) => any} */
function at(start, ...keys) {
  let value = unproxied(start);
  for (const key of keys) value = isObject(value) ? unproxied(ownValue(value, key)) : undefined;
  return value;
}

/** @type {(value: unknown) => unknown[]} */
function listOf(value) {
  if (!isArray(value)) return [value];
  /** @type {unknown[]} */
  const items = [];
  for (let index = 0; index < value.length && index < MOST_ROUTES; index++) push(items, at(value, `${index}`));
  return items;
}

/** The router that the last look at the table has found. @type {unknown} */
let found;

/** React Router has only a getter for it, which is the library's own. @param {any} router */
function baseOf(router) {
  const base = at(router, "navigate") ? attempt(() => router.basename) : undefined;
  return base === undefined || base === "/" ? "" : base;
}

/**
 * Angular's router and React Router's `<BrowserRouter>` are out of reach, but follow the history. The latter numbers
 * its entries.
 * @param {string} path
 */
function routeByHistory(path) {
  const entry = at(historyState(ownHistory), "idx");
  const isNumbered = typeof entry === "number";
  if (Strings.includes(path, "#") || (!isNumbered && queryAll(document, "[ng-version]").length === 0)) return false;
  pushState(ownHistory, isNumbered ? { idx: entry + 1 } : null, "", path);
  dispatchEvent(window, new PopStateEvent("popstate"));
  return true;
}

/**
 * Has the app's own router go to a path, as one of its links would. Returns whether there is a router that can.
 * @param {string} path
 */
export function routeTo(path) {
  const router = at(window, "next", "router") ?? found;
  const go = at(router, "push") ?? at(router, "navigate");
  // These routers take a path without the base that the app is served under.
  const base = at(router, "options", "history", "base") ?? at(router, "basePath") ?? baseOf(router);
  const isPlain = base === "" && !at(router, "routesByPath") && !Strings.includes(path, "#");
  if (typeof go !== "function") return routeByHistory(path);
  if (!isPlain) return false;
  const outcome = attempt(() => [apply(go, router, [path])]);
  // A navigation that a guard refuses is the scan's own doing, and no error of the app.
  if (outcome) attempt(() => apply(then, outcome[0], [undefined, () => {}]));
  return !!outcome;
}

/** The patterns of the routes, as the router spells them. */
export function routeTable() {
  /** @type {string[]} */
  const patterns = [];
  const seen = new SafeSet();

  /** Takes a route, a `<Route>` element, or a list of either. @type {(routes: unknown, outer: string) => void} */
  function addRoutes(routes, outer) {
    for (const item of listOf(routes)) {
      if (typeof item !== "object" || !item || seen.has(item) || patterns.length >= MOST_ROUTES) continue;
      const route = hasOwn(item, "$$typeof") ? at(item, "props") : item;
      if (!isObject(route)) continue;
      const path = at(route, "path");
      const hasView = !!find(VIEWS, (key) => at(route, key) !== undefined);
      if (typeof path !== "string" && !hasView && !isArray(item)) continue;
      seen.add(item);
      const whole = typeof path !== "string" ? outer : path[0] === "/" ? path : `${outer}/${path}`;
      const inner = filter([at(route, INNER[0]), at(route, INNER[1]), at(route, INNER[2])], isObject);
      if (isArray(item)) addRoutes(item, outer);
      for (const children of inner) addRoutes(children, whole);
      const isPage = typeof path === "string" || at(route, "index") === true;
      // The routes inside a part that is loaded on demand are not known until then.
      const pattern = at(route, "loadChildren") ? `${whole}/[...unloaded]` : whole || "/";
      if (isPage && hasView && inner.length === 0 && !at(route, "redirect")) push(patterns, pattern);
    }
  }

  /** Takes a table whose keys are the patterns, as SvelteKit and TanStack Router have. @param {unknown} table */
  function addKeys(table) {
    const keys = isObject(table) ? ownKeys(table) : [];
    if (find(keys, (key) => typeof key !== "string" || key[0] !== "/")) return;
    for (const key of keys) push(patterns, /** @type {string} */ (key));
  }

  /** @param {unknown} router */
  function addRouter(router) {
    found ??= router;
    addRoutes(at(router, "options", "routes") ?? at(router, "routes"), "");
    addKeys(at(router, "routesByPath"));
  }

  /** A router lies near the top of React's tree. @param {unknown} root */
  function addFibers(root) {
    const fibers = [at(root, "stateNode", "current")];
    for (let next = 0; next < fibers.length && next < MOST_FIBERS; next++) {
      const [fiber, props] = [fibers[next], at(fibers[next], "memoizedProps")];
      addRouter(at(props, "router"));
      if (found) addRoutes(at(props, "routes"), "");
      // The routes of a `<Routes>` inside a route are relative to that one, so only the outermost count.
      if (patterns.length === 0) addRoutes(at(props, "children"), "");
      push(fibers, ...filter([at(fiber, "child"), at(fiber, "sibling")], isObject));
    }
  }

  for (const root of [document, ...queryAll(document, "body, body > *, body > * > *")]) {
    // A Vue app's own `config` is a getter.
    const ofVue = at(root, "__vue_app__", "_context", "config", "globalProperties", "$router");
    addRouter(ofVue ?? at(root, "__vue__", "_router"));
    const container = find(ownKeys(root), (key) => typeof key === "string" && Strings.startsWith(key, "__reactContainer$"));
    if (typeof container === "string") addFibers(at(root, container));
  }
  for (const page of listOf(at(window, "__BUILD_MANIFEST", "sortedPages"))) {
    if (typeof page === "string" && !Strings.startsWith(page, "/_")) push(patterns, page);
  }
  if (patterns.length > 0) return patterns;

  // Other routers are out of reach, but their table is a variable of some module.
  for (const scope of hooks.moduleScopes()) {
    for (const slot of hooks.readScope(scope).slots) {
      const value = unproxied(slot);
      if (typeof value !== "object" || !value) continue;
      if (isArray(value) && typeof at(value, "0", "path") === "string" && patterns.length === 0) addRoutes(value, "");
      else if (typeof at(value, "/", "0") === "number") addKeys(value);
    }
  }
  return patterns;
}
