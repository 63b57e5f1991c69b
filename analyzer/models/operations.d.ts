// The pure functions that the crate `foreclick-operations` offers to the models.
//
// Arguments are primitives: a model converts objects first. An operation applies ToString, ToNumber and
// ToIntegerOrInfinity itself, so it need not be given whole numbers. With unknown arguments its result is an
// unknown whose term names it, and from these terms the solver finds inputs.

type DateStyle = "full" | "date" | "time" | "utc" | "iso";

/** Text, a group's name or number (0 for the match), or -1 and -2 for what precedes and follows the match. */
type ReplacementPart = string | number | { name: string };

interface Intrinsics {
  sameValue(a: any, b: any): boolean;

  // These are the functions of `Math`.
  abs(x: number): number;
  acos(x: number): number;
  acosh(x: number): number;
  asin(x: number): number;
  asinh(x: number): number;
  atan(x: number): number;
  atan2(y: number, x: number): number;
  atanh(x: number): number;
  cbrt(x: number): number;
  ceil(x: number): number;
  clz32(x: number): number;
  cos(x: number): number;
  cosh(x: number): number;
  exp(x: number): number;
  expm1(x: number): number;
  floor(x: number): number;
  fround(x: number): number;
  hypot(a: number, b: number): number;
  imul(a: number, b: number): number;
  log(x: number): number;
  log10(x: number): number;
  log1p(x: number): number;
  log2(x: number): number;
  max(a: number, b: number): number;
  min(a: number, b: number): number;
  round(x: number): number;
  sign(x: number): number;
  sin(x: number): number;
  sinh(x: number): number;
  sqrt(x: number): number;
  tan(x: number): number;
  tanh(x: number): number;
  trunc(x: number): number;

  // These are the functions of `Number`, and take any value.
  isNaN(value: any): boolean;
  isFinite(value: any): boolean;
  isInteger(value: any): boolean;

  /** ToIntegerOrInfinity. */
  toInteger(value: any): number;
  /** `Number(value)`, which takes a BigInt too. */
  number(value: any): number;
  parseFloat(text: any): number;
  parseInt(text: any, radix: number): number;
  // The model checks the range of `digits` and `radix`.
  toFixed(number: number, digits: number): string;
  toExponential(number: number, digits: number | undefined): string;
  toPrecision(number: number, digits: number): string;
  toRadix(number: number | bigint, radix: number): string;
  /** Null for a string or a number that is no integer. */
  toBigInt(value: string | number | boolean | bigint): bigint | null;
  asIntN(bits: number, value: bigint): bigint;
  asUintN(bits: number, value: bigint): bigint;

  // These are the methods of strings. Infinity stands for a missing end.
  at(text: string, index: number): string | undefined;
  charAt(text: string, index: number): string;
  charCodeAt(text: string, index: number): number;
  codePointAt(text: string, index: number): number | undefined;
  slice(text: string, start: number, end: number): string;
  substring(text: string, start: number, end: number): string;
  substr(text: string, start: number, length: number): string;
  indexOf(text: string, part: string, from: number): number;
  lastIndexOf(text: string, part: string, from: number): number;
  includes(text: string, part: string, from: number): boolean;
  startsWith(text: string, part: string, start: number): boolean;
  endsWith(text: string, part: string, end: number): boolean;
  trim(text: string): string;
  trimStart(text: string): string;
  trimEnd(text: string): string;
  toLowerCase(text: string): string;
  toUpperCase(text: string): string;
  normalize(text: string, form: string): string;
  toWellFormed(text: string): string;
  isWellFormed(text: string): boolean;
  /** In English, with no options. It is opaque where the order depends on more than ASCII letters. */
  localeCompare(text: string, other: string): number;
  /** A huge result of these three is opaque. */
  padStart(text: string, length: number, filler: string): string;
  padEnd(text: string, length: number, filler: string): string;
  repeat(text: string, count: number): string;
  replace(text: string, part: string, template: string): string;
  replaceAll(text: string, part: string, template: string): string;
  fromCharCode(unit: number): string;
  fromCodePoint(point: number): string | null;
  /** The length and the elements of `text.split(separator)`. A part beyond the last is empty. */
  splitCount(text: string, separator: string): number;
  splitPart(text: string, separator: string, index: number): string;

  // These give null where the built-in throws.
  encodeURI(text: string): string | null;
  encodeURIComponent(text: string): string | null;
  decodeURI(text: string): string | null;
  decodeURIComponent(text: string): string | null;
  btoa(text: string): string | null;
  atob(text: string): string | null;
  escape(text: string): string;
  unescape(text: string): string;

  // A result is opaque if the pattern backtracks for too long.
  isRegex(source: string, flags: string): boolean;
  /** What the property `source` shows. */
  regexSource(source: string): string;
  regexGroupCount(source: string, flags: string): number;
  /** Where the first match from `from` starts, or -1. With the flag `y`, it must start there. */
  regexIndex(source: string, flags: string, text: string, from: number): number;
  /** These two are only for a text that matches. Group 0 is the whole match. */
  regexEnd(source: string, flags: string, text: string, from: number): number;
  regexGroup(source: string, flags: string, text: string, from: number, group: number): string | undefined;
  /** Replaces the first match, or with the flag `g` all, from the start of the text. */
  regexReplace(source: string, flags: string, text: string, template: string): string;
  /** The length and the elements of `text.match(regex)` with the flag `g`. A match beyond the last is empty. */
  regexMatchCount(source: string, flags: string, text: string): number;
  regexMatchPart(source: string, flags: string, text: string, index: number): string;
  /** The length and the elements of `text.split(regex)`. */
  regexSplitCount(source: string, flags: string, text: string): number;
  regexSplitPart(source: string, flags: string, text: string, index: number): string | undefined;

  // Times are milliseconds since 1970, in UTC.
  timeClip(time: number): number;
  makeDate(
    year: number,
    month: number,
    day: number,
    hours: number,
    minutes: number,
    seconds: number,
    milliseconds: number,
  ): number;
  dateYear(time: number): number;
  dateMonth(time: number): number;
  dateDay(time: number): number;
  dateWeekday(time: number): number;
  dateHours(time: number): number;
  dateMinutes(time: number): number;
  dateSeconds(time: number): number;
  dateMilliseconds(time: number): number;
  /** Opaque for a text with digits in none of the usual formats. */
  parseDate(text: string): number;
  formatDate(time: number, style: DateStyle): string;

  isJson(text: string): boolean;
  toJson(value: string | number | boolean | null): string;

  /** Whether a value is unknown only because of inputs, so that the solver can decide any test of it. */
  isChosen(value: any): boolean;

  // The rest are queries. They make new arrays and objects, and are opaque unless all arguments are known.

  /** Only for valid JSON. */
  parseJson(text: string): any;
  splitParts(text: string, separator: string): string[];
  /** The match and its groups, or null. */
  regexGroups(source: string, flags: string, text: string, from: number): any;
  /** The start and end of the match and of each group, or undefined for a group that took no part. */
  regexSpans(source: string, flags: string, text: string, from: number): any[];
  /** The name of each group, or undefined, with group 0 first. Null if none has a name. */
  regexGroupNames(source: string, flags: string): (string | undefined)[] | null;
  regexMatchParts(source: string, flags: string, text: string): string[];
  regexSplitParts(source: string, flags: string, text: string): (string | undefined)[];
  /** Takes apart the second argument of `replace`. */
  replacementParts(template: string, groupCount: number, hasNames: boolean): ReplacementPart[];
}
