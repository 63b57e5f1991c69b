// Counts the routes among the addresses that a peer has visited.

/** A fragment that starts with a slash is the route of a hash router. @type {(url: URL) => string} */
function pathOf({ pathname, hash }) {
  const route = /^#!?(\/[^?]*)/.exec(hash)?.[1] ?? pathname;
  return route.replace(/(?<=.)\/$/, "");
}

/** @type {(pattern: string, path: string) => boolean} */
function matches(pattern, path) {
  const [wanted, parts] = [pattern.split("/"), path.split("/")];
  return wanted.length === parts.length && wanted.every((part, at) => part === parts[at] || (part.startsWith(":") && parts[at] !== ""));
}

/**
 * Addresses that fit one of the scan's `patterns`, such as `/orders/:id`, count once, as they do for the scan.
 * @type {(visited: string[], home: string, patterns: string[]) => number}
 */
export function countRoutes(visited, home, patterns) {
  const known = patterns.map((pattern) => pathOf(new URL(pattern, home)));
  const own = visited.map((address) => new URL(address)).filter((url) => url.origin === new URL(home).origin);
  const routes = own.map(pathOf).map((path) => (known.includes(path) ? path : (known.find((it) => matches(it, path)) ?? path)));
  return new Set(routes).size;
}
