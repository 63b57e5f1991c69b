// The text that the runtime sends to the collector: a flat row of tokens. `src/wire` reads it.
//
// Tokens are separated by `|`. Each is a letter for its type, then its content. There is no nesting,
// so no depth to overflow, and no lone surrogate, which the protocol cannot carry.

import { SafeMap, String, Strings, exec, hooks, is, keyFor, ownKeys, uncurry } from "./intrinsics.mjs";

/** Ends a list. */
export const END = Symbol("end");
/** Begins the key of a private member. */
export const PRIVATE = Symbol("private");
export const { UNINITIALIZED, UNREADABLE } = hooks;

export const LONGEST_STRING = 1 << 18;
const LONGEST_NAME = 12;
const MOST_NAMES = 10_000;
const NEEDS_ESCAPE = /[|%\ud800-\udfff]/;

/** @type {(self: number, radix: number) => string} */
const numberText = uncurry(Number.prototype.toString);

/** @type {Map<symbol, string>} */
const symbolTokens = new SafeMap();
symbolTokens.set(END, ".").set(PRIVATE, "#").set(UNINITIALIZED, "z").set(UNREADABLE, "x");
for (const name of ownKeys(Symbol)) {
  const symbol = Reflect.get(Symbol, name);
  if (typeof symbol === "symbol") symbolTokens.set(symbol, `w${String(name)}`);
}

/** @type {(text: string) => string} */
function escapeText(text) {
  if (!exec(NEEDS_ESCAPE, text)) return text;
  let escaped = "";
  for (let at = 0; at < text.length; at++) {
    const unit = Strings.charCodeAt(text, at);
    const special = unit === 0x7c || unit === 0x25 || (unit >= 0xd800 && unit <= 0xdfff);
    escaped += special ? `%${Strings.padStart(numberText(unit, 16), 4, "0")}` : text[at];
  }
  return escaped;
}

/** Short texts are mostly the names of properties, which come up again and again. @type {Map<string, string>} */
const textTokens = new SafeMap();

/** With its separator. @type {(text: string) => string} */
function textToken(text) {
  if (text.length > LONGEST_NAME) return text.length > LONGEST_STRING ? "x|" : `s${escapeText(text)}|`;
  let token = textTokens.get(text);
  if (token === undefined) {
    token = `s${escapeText(text)}|`;
    if (textTokens.size < MOST_NAMES) textTokens.set(text, token);
  }
  return token;
}

/** @type {(self: symbol) => string | undefined} */
const symbolDescription = uncurry(
  /** @type {Function} */ (Object.getOwnPropertyDescriptor(Symbol.prototype, "description")?.get),
);

/** @type {(symbol: symbol) => string} */
function symbolToken(symbol) {
  let token = symbolTokens.get(symbol);
  if (token === undefined) {
    const key = keyFor(symbol);
    const description = symbolDescription(symbol);
    const unique = `y${symbolTokens.size}${description === undefined ? "" : `:${escapeText(description)}`}`;
    token = key === undefined ? unique : `r${escapeText(key)}`;
    symbolTokens.set(symbol, token);
  }
  return token;
}

/**
 * @param {unknown[]} tokens
 * @param {(object: object) => string} [objectToken] Needed if any token is an object.
 */
export function encode(tokens, objectToken) {
  let text = "";
  for (let at = 0; at < tokens.length; at++) {
    const token = tokens[at];
    switch (typeof token) {
      case "string":
        text += textToken(token);
        break;
      case "number":
        text += is(token, -0) ? "n-0|" : `n${token}|`;
        break;
      case "boolean":
        text += token ? "t|" : "f|";
        break;
      case "undefined":
        // `document.all` has this type too.
        text += token === undefined ? "u|" : "x|";
        break;
      case "bigint":
        text += `i${token}|`;
        break;
      case "symbol":
        text += `${symbolToken(token)}|`;
        break;
      default:
        text += token === null ? "l|" : `${objectToken?.(/** @type {object} */ (token)) ?? "x"}|`;
    }
  }
  return text;
}

/** @type {(message: string) => void} */
let binding;

/** @param {(message: string) => void} toCollector */
export function connect(toCollector) {
  binding = toCollector;
}

/** @param {string} message */
export const send = (message) => binding(message);

/**
 * Tells the collector that part of the page is missing from the recording.
 * @type {(gap: "large-heap" | "heap-too-large" | "snapshot-failed" | "sandboxed-frame" | "foreign-code") => void}
 */
export const reportGap = (gap) => send(encode(["gap", gap]));
