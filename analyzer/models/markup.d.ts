// The queries of the crate `foreclick-markup`. Given unknown arguments, most give a term over them.

/** Whether an element matches, or a question and the verdicts for its answers. */
type Verdict =
  | boolean
  | { test: boolean; element?: undefined; state?: undefined; yes: Verdict; no: Verdict }
  /** `state` is the name of a pseudo-class. */
  | { element: any; state: string; yes: Verdict; no: Verdict };

/** Elements in tree order, as an array if all is certain. `isOpen` says that unknown markup may hold others. */
type Matches = any[] | { candidates: { element: any; verdict: Verdict }[]; isOpen: boolean };

interface WebApi {
  role: "get" | "set" | "call";
  member: string;
  /** "any", "undefined", "boolean", "string", "number", "integer", "count", "promise", or an interface's name. */
  type: string;
  isNullable: boolean;
  /** The attribute that it reflects. */
  attribute: string | null;
}

interface Intrinsics {
  /** Among the descendants of `root`. Null if the selector is invalid. */
  select(root: any, selector: string, firstOnly?: boolean): Matches | null;
  matchSelector(element: any, selector: string, scope?: any): Verdict | null;
  isSelector(text: string): boolean;
  selectByAttribute(root: any, name: string, value: string, firstOnly?: boolean): Matches;
  selectByClasses(root: any, names: string): Matches;
  selectByTag(root: any, name: string): Matches;
  childElements(parent: any): Matches;
  /** Every node that is known to be a possible member of an array of children. */
  possibleNodes(children: any[]): any[];

  /**
   * A fragment whose nodes have all their slots but `$parent`, and not yet their prototypes. With no context
   * it holds the nodes of a document. Where the markup is not known, `$children` is opaque or
   * `$hasUnknownAttributes` is set.
   */
  parseHtml(markup: string, contextName?: string, contextNamespace?: string | null): any;
  markupOf(node: any, withNode: boolean): string;
  textOf(node: any): string;

  /** The CSS property behind a key of `element.style`. */
  cssPropertyName(key: string): string | null;
  styleValue(text: string, property: string): string;
  /** As `cssText` gives it. It is opaque where a browser may spell it otherwise. */
  styleText(text: string): string;
  styleNames(text: string): string[];
  /** An empty value removes the property. */
  withDeclaration(text: string, property: string, value: string): string;

  /** The computed `display`, `visibility` or `opacity`; true for some `display` other than `none`; undefined if not known. */
  computedKeyword(element: any, property: string): string | true | undefined;
  /** Connected, shown, enabled and not inert. It never forks: what is not known counts as usable. */
  isUsable(element: any): boolean;

  /** The constant that a text is known to start with, which may be empty. */
  knownPrefix(text: string): string;
  /** The distinct words of a text. */
  tokensOf(text: string | undefined): string[];
  hasToken(text: string | undefined, token: string): boolean;
  withToken(text: string | undefined, token: string, present: boolean): string;
  asciiCase(text: string, upper?: boolean): string;
  dashed(name: string): string;
  camelCased(name: string): string;
  collapseSpace(text: string): string;
  isValidName(name: string, use: "element" | "attribute" | "token"): boolean;

  /** Null if it is invalid. */
  resolveUrl(text: string, base?: string): string | null;
  /** `part` is the name of a property of `URL`. */
  urlPart(url: string, part: string): string;
  withUrlPart(url: string, part: string, text: string): string;
  /** The set of the texts that a browser leaves in a part. */
  anyUrlPart(part: "search" | "hash"): string;
  /** The recorded query, if the text is the page's query as an input, with or without its `?`. */
  usualQuery(text: string): string | undefined;
  queryParameter(query: string, name: string): string | null;
  /** The length and the elements of `parseQuery(query)`, for a query that is not known. */
  queryCount(query: string): number;
  queryPart(query: string, pair: number, side: 0 | 1): string;
  parseQuery(text: string): [string, string][];
  encodeQueryPart(text: string): string;

  sanitizeField(text: string, type: string): string;
  rangeValue(text: string, min?: string, max?: string, step?: string): number;
  isEmailAddress(text: string): boolean;

  keyCodeOf(key: string): number;
  charCodeOf(key: string): number;
  physicalKeyOf(key: string): string;

  /** `name` is the `$name` of a built-in that has no model. */
  describeWebApi(name: string): WebApi;
}
