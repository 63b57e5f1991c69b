// Finds elements by the selectors in which a Playwright trace writes its locators.
//
// It runs only while a trace is played, so it uses the page's built-ins as they are.

/* global Element, XPathResult, document */

import { accessibleName, isHiddenFromReaders, labelsOf, normalized, roleOf } from "./accessibility.mjs";
import { isVisible, shadowRootOf } from "./nodes.mjs";
import { containerOf } from "./selectors.mjs";

const QUOTED = String.raw`"(?:\\.|[^"\\])*"`;
const PART = new RegExp(String.raw`((?:${QUOTED}|(?! >> ).)+)(?: >> |$)`, "gs");
const ATTRIBUTE = new RegExp(String.raw`\[([\w-]+)(?:=(${QUOTED}[is]?|/(?:\\.|[^/\\])+/\w*|[^\]]*))?\]`, "g");
const ENTER_FRAME = " >> internal:control=enter-frame >> ";
/** @type {Record<string, string>} */
const OTHER_ROLES = {
  article: "article", banner: "header", cell: "td", columnheader: "th", contentinfo: "footer", dialog: "dialog", form: "form",
  heading: "h1, h2, h3, h4, h5, h6", list: "ol, ul", listitem: "li", main: "main", navigation: "nav", row: "tr", table: "table",
};

/** `"a"i` is a part in any case, `"a"` and `"a"s` are the whole, and `/a/` is a pattern. @type {(wanted: string) => (text: string) => boolean} */
function matcher(wanted) {
  const pattern = /^\/(.*)\/(\w*)$/s.exec(wanted);
  if (pattern) return (text) => new RegExp(pattern[1], pattern[2]).test(text);
  const [, quoted, flag] = /^(".*")([is]?)$/s.exec(wanted) ?? [];
  const words = normalized(quoted ? JSON.parse(quoted) : wanted);
  if (quoted && flag !== "i") return (text) => normalized(text) === words;
  return (text) => normalized(text).toLowerCase().includes(words.toLowerCase());
}

/** In the order of the page, with those in shadow roots. @type {(root: ParentNode) => Element[]} */
function below(root) {
  const inner = root instanceof Element ? shadowRootOf(root) : null;
  return [...(inner?.children ?? []), ...root.children].flatMap((child) => [child, ...below(child)]);
}

/** @type {(element: Element) => string} */
function textOf(element) {
  if (element.matches("head, script, style")) return "";
  if (element.matches("input[type=button], input[type=submit]")) return element.getAttribute("value") ?? "";
  const parts = [...(shadowRootOf(element)?.childNodes ?? []), ...element.childNodes];
  return parts.map((node) => (node instanceof Element ? textOf(node) : node.nodeType === 3 ? node.nodeValue : "")).join("");
}

/** @type {(body: string) => (element: Element) => boolean} */
function hasRole(body) {
  const role = body.split("[")[0];
  /** @type {(element: Element, name: string, value: string) => boolean} */
  function has(element, name, value) {
    if (name === "name") return matcher(value)(accessibleName(element, role).text || textOf(element));
    if (name === "level") return element.localName === `h${value}` || element.getAttribute("aria-level") === value;
    return name === "include-hidden" || String(element.getAttribute(`aria-${name}`) ?? Reflect.get(element, name) ?? false) === value;
  }
  return (element) =>
    ((element.getAttribute("role") ?? roleOf(element)) === role || (!element.hasAttribute("role") && element.matches(OTHER_ROLES[role] ?? ":not(*)"))) &&
    !isHiddenFromReaders(element) &&
    [...body.matchAll(ATTRIBUTE)].every(([, name, value = "true"]) => has(element, name, value));
}

/** What an engine finds below one root. @type {(engine: string, body: string, root: ParentNode) => Element[]} */
function search(engine, body, root) {
  if (engine === "xpath") {
    const path = root === document || !body.startsWith("/") ? body : `.${body}`;
    const result = document.evaluate(path, root, null, XPathResult.ORDERED_NODE_SNAPSHOT_TYPE);
    return Array.from({ length: result.snapshotLength }, (_, at) => result.snapshotItem(at)).filter((it) => it instanceof Element);
  }
  const [all, fits] = [below(root), engine === "css" || engine === "role" ? () => false : matcher(body)];
  switch (engine) {
    case "role":
      return all.filter(hasRole(body));
    case "label":
      return all.filter((element) => labelsOf(element).some(fits));
    case "text": {
      const found = (root instanceof Element ? [root, ...all] : all).filter((element) => fits(textOf(element)));
      return found.filter((element) => !found.some((other) => containerOf(other) === element));
    }
    case "attr":
    case "testid": {
      const [[, name, value]] = body.matchAll(ATTRIBUTE);
      return all.filter((element) => element.hasAttribute(name) && matcher(value)(element.getAttribute(name) ?? ""));
    }
    default:
      return all.filter((element) => element.matches(body));
  }
}

/** @type {(selector: string, root: ParentNode) => Element[]} */
export function findByPlaywright(selector, root = document) {
  /** @type {any[]} */
  let found = [root];
  for (const [, part] of selector.matchAll(PART)) {
    const [, engine = /^\(*\/\/|^\.\./.test(part) ? "xpath" : "css", body = part] = /^(?:internal:)?([a-z-]+)=(.*)$/s.exec(part) ?? [];
    const isWanted = !engine.includes("-not");
    if (engine === "nth") found = found.slice(+body, +body + 1 || undefined);
    else if (engine === "visible") found = found.filter((it) => String(isVisible(it)) === body);
    else if (engine.endsWith("-text")) found = found.filter((it) => matcher(body)(textOf(it)) === isWanted);
    else if (engine.startsWith("has")) found = found.filter((it) => findByPlaywright(JSON.parse(body), it).length > 0 === isWanted);
    else if (engine === "and") found = findByPlaywright(JSON.parse(body), root).filter((it) => found.includes(it));
    else if (engine === "or") found = [...found, ...findByPlaywright(JSON.parse(body), root)];
    else if (engine === "chain") found = found.flatMap((it) => findByPlaywright(JSON.parse(body), it));
    else if (engine !== "describe") found = [...new Set(found.flatMap((it) => search(engine, body, it)))];
  }
  return found;
}

/** The selector of the first frame that it enters, and the rest. @type {(selector: string) => [string, string] | undefined} */
export function splitAtFrame(selector) {
  const at = selector.indexOf(ENTER_FRAME);
  return at < 0 ? undefined : [selector.slice(0, at), selector.slice(at + ENTER_FRAME.length)];
}
