// Reads from one style sheet the rules that can hide or show an element.

/* global CSS, CSSConditionRule, CSSGroupingRule, CSSImportRule, CSSLayerBlockRule, CSSLayerStatementRule */
/* global CSSMediaRule, CSSRuleList, CSSStyleDeclaration, CSSStyleRule, CSSStyleSheet, CSSSupportsRule */
/* global MediaList, StyleSheet */

import { SafeWeakMap, attempt, isPrototypeOf, nativeGetter, natives, push } from "./intrinsics.mjs";

const PROPERTIES = ["display", "visibility", "pointer-events", "content-visibility", "opacity"];

/** Stands for a value that holds only under a condition which is not evaluated, such as a container's size. */
const UNCERTAIN = "var(--uncertain)";

const Sheets = natives(CSSStyleSheet.prototype);
const StyleRules = natives(CSSStyleRule.prototype);
const Imports = natives(CSSImportRule.prototype);
const Declarations = natives(CSSStyleDeclaration.prototype);
const ruleCount = nativeGetter(CSSRuleList.prototype, "length");
const innerRules = nativeGetter(CSSGroupingRule.prototype, "cssRules");
const conditionOf = nativeGetter(CSSConditionRule.prototype, "conditionText");
const layerName = nativeGetter(CSSLayerBlockRule.prototype, "name");
const layerNames = nativeGetter(CSSLayerStatementRule.prototype, "nameList");
const mediaList = nativeGetter(StyleSheet.prototype, "media");
const mediaText = nativeGetter(MediaList.prototype, "mediaText");
const { supports } = CSS;

/** @type {(name: string) => object} */
const prototypeNamed = (name) => Reflect.get(globalThis, name)?.prototype ?? {};
const NESTED_DECLARATIONS = prototypeNamed("CSSNestedDeclarations");
const STARTING_STYLE = prototypeNamed("CSSStartingStyleRule");
const nestedStyle = nativeGetter(NESTED_DECLARATIONS, "style");
const [STYLE, IMPORT, MEDIA, SUPPORTS, LAYER, LAYER_ORDER, GROUP] = [
  CSSStyleRule,
  CSSImportRule,
  CSSMediaRule,
  CSSSupportsRule,
  CSSLayerBlockRule,
  CSSLayerStatementRule,
  CSSGroupingRule,
].map((kind) => kind.prototype);

/**
 * What the rules around a rule say of it.
 * @typedef {object} Context
 * @property {string} selector Empty outside a style rule.
 * @property {string[]} media The queries that must all match.
 * @property {string} layer The names from the outermost layer inwards, each after a dot.
 * @property {boolean} isUncertain
 */

/**
 * @typedef {object} Digest
 * @property {(Context & {declarations: string})[]} rules
 * @property {string[]} layers In the order in which they are named.
 * @property {boolean} isPartial Whether some rules could not be read, as those from another origin.
 * @property {boolean} isLoading Whether an import has not arrived.
 * @property {number} count
 * @property {CSSRule | undefined} last
 */

/** @type {WeakMap<CSSStyleSheet, Digest>} */
const digests = new SafeWeakMap();
let anonymousLayers = 0;

/** @type {(sheet: CSSStyleSheet) => string} */
export const mediaOf = (sheet) => mediaText(mediaList(sheet));

/** A nested selector with its parent in place of each `&`. @type {(selector: string, parent: string) => string} */
function unnest(selector, parent) {
  if (parent === "") return selector;
  let whole = "";
  let isQuoted = false;
  for (let at = 0; at < selector.length; at++) {
    const character = selector[at];
    if (character === '"') isQuoted = !isQuoted;
    if (character === "\\") whole += character + selector[++at];
    else whole += character === "&" && !isQuoted ? `:is(${parent})` : character;
  }
  return whole;
}

/** @type {(style: CSSStyleDeclaration, isUncertain: boolean) => string} */
function declarationsOf(style, isUncertain) {
  let text = "";
  for (const name of PROPERTIES) {
    const value = Declarations.getPropertyValue(style, name);
    if (value === "") continue;
    const priority = Declarations.getPropertyPriority(style, name) === "" ? "" : " !important";
    text += `${name}: ${isUncertain ? UNCERTAIN : value}${priority};`;
  }
  return text;
}

/** @type {(digest: Digest, context: Context, name: string) => Context} */
function enterLayer(digest, context, name) {
  const layer = `${context.layer}.${name || ++anonymousLayers}`;
  push(digest.layers, layer);
  return { ...context, layer };
}

/** @type {(digest: Digest, rule: CSSImportRule, context: Context) => void} */
function readImport(digest, rule, context) {
  const condition = Imports.supportsText(rule);
  if (condition && !supports(condition)) return;
  const name = Imports.layerName(rule);
  const inner = name === null ? context : enterLayer(digest, context, name);
  const sheet = Imports.styleSheet(rule);
  const rules = sheet && attempt(() => Sheets.cssRules(sheet));
  if (rules) readRules(digest, rules, { ...inner, media: [...inner.media, mediaText(Imports.media(rule))] });
  else digest.isPartial = true;
  if (!sheet) digest.isLoading = true;
}

/** @type {(digest: Digest, rule: any, context: Context) => void} */
function readRule(digest, rule, context) {
  if (isPrototypeOf(STYLE, rule)) {
    const declarations = declarationsOf(StyleRules.style(rule), context.isUncertain);
    const nested = StyleRules.cssRules(rule);
    if (declarations === "" && ruleCount(nested) === 0) return;
    const inner = { ...context, selector: unnest(StyleRules.selectorText(rule), context.selector) };
    if (declarations !== "") push(digest.rules, { ...inner, declarations });
    readRules(digest, nested, inner);
  } else if (isPrototypeOf(NESTED_DECLARATIONS, rule)) {
    const declarations = declarationsOf(nestedStyle(rule), context.isUncertain);
    if (declarations !== "") push(digest.rules, { ...context, declarations });
  } else if (isPrototypeOf(MEDIA, rule)) {
    readRules(digest, innerRules(rule), { ...context, media: [...context.media, conditionOf(rule)] });
  } else if (isPrototypeOf(SUPPORTS, rule)) {
    if (supports(conditionOf(rule))) readRules(digest, innerRules(rule), context);
  } else if (isPrototypeOf(LAYER, rule)) {
    readRules(digest, innerRules(rule), enterLayer(digest, context, layerName(rule)));
  } else if (isPrototypeOf(LAYER_ORDER, rule)) {
    for (const name of layerNames(rule)) enterLayer(digest, context, name);
  } else if (isPrototypeOf(IMPORT, rule)) {
    readImport(digest, rule, context);
  } else if (isPrototypeOf(GROUP, rule) && !isPrototypeOf(STARTING_STYLE, rule)) {
    readRules(digest, innerRules(rule), { ...context, isUncertain: true });
  }
}

/** @type {(digest: Digest, rules: CSSRuleList, context: Context) => void} */
function readRules(digest, rules, context) {
  for (let at = 0, count = ruleCount(rules); at < count; at++) readRule(digest, rules[at], context);
}

/**
 * The same object until the sheet gains or loses a rule at its top level.
 * @type {(sheet: CSSStyleSheet) => Digest}
 */
export function digestOf(sheet) {
  const known = digests.get(sheet);
  if (known?.count === -1) return known;
  const rules = attempt(() => Sheets.cssRules(sheet));
  const count = rules ? ruleCount(rules) : -1;
  const last = count > 0 ? rules?.[count - 1] : undefined;
  if (known && known.count === count && known.last === last && !known.isLoading) return known;
  /** @type {Digest} */
  const digest = { rules: [], layers: [], isPartial: !rules, isLoading: false, count, last };
  if (rules) readRules(digest, rules, { selector: "", media: [], layer: "", isUncertain: false });
  digests.set(sheet, digest);
  return digest;
}
