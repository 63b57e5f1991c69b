// Has the code instrumented that the page makes from text: inline scripts that it inserts or writes, `Function`,
// and indirect `eval`.
//
// The page must wait for the result, and only a dialog stops it without a request that its policy could forbid.
// A dialog's text is cut short, so the code goes through the binding.

/* global Document, Element, HTMLScriptElement, Node, location */

import {
  Elements,
  Nodes,
  SafeMap,
  SafeSet,
  Strings,
  apply,
  attempt,
  construct,
  exec,
  filter,
  find,
  functionText,
  hash,
  hooks,
  includes,
  isPrototypeOf,
  join,
  nativeGetter,
  nativeSetter,
} from "./intrinsics.mjs";
import { LONGEST_STRING, encode, reportGap, send } from "./wire.mjs";
import { wrap, wrapConstructor } from "./wrap.mjs";

/** `CODE_QUESTION` in `src/tab/watcher/dialogs.rs`. */
const QUESTION = "__foreclickCode ";
const CLASSIC_TYPES = ["", "text/javascript", "application/javascript"];
const WRITTEN_SCRIPT = /(<script(?:\s+(?:type=["']?text\/javascript["']?|(?:nonce|id|class)=["']?[\w+/= -]*["']?))*\s*>)([^]+?)<\/script/i;
const ENDS_A_SCRIPT = /<\/script|<!--/i;
/** The first frame of a stack that has an address, which the runtime's own frames lack. */
const CALLER = /http.*/;

const { Error, eval: evaluate, prompt } = globalThis;
const scriptPrototype = HTMLScriptElement.prototype;
const scriptText = nativeGetter(scriptPrototype, "text");
const setScriptText = nativeSetter(scriptPrototype, "text");

/** By maker, kind and text. @type {Map<string, string | null>} */
const answers = new SafeMap();
/** The places from which a library compiles code. @type {Set<string>} */
const refusedCallers = new SafeSet();

/** Null if it is to run as it is. @type {(maker: "element" | "call", kind: "classic" | "module", text: string) => string | null} */
function instrumented(maker, kind, text) {
  if (text.length > LONGEST_STRING) {
    reportGap("foreign-code");
    return null;
  }
  const key = `${maker} ${kind} ${text}`;
  let answer = answers.get(key);
  if (answer !== undefined) return answer;
  const found = attempt(() => new Error().stack);
  const stack = typeof found === "string" ? found : "";
  const caller = exec(CALLER, stack)?.[0] ?? "";
  if (maker === "call" && refusedCallers.has(caller)) return null;
  send(encode(["code", hash(key), maker, kind, text, stack, location.href]));
  answer = prompt(`${QUESTION}${hash(key)}`);
  answers.set(key, answer);
  if (answer === null) refusedCallers.add(caller);
  return answer;
}

/** A script runs as it enters the document, and holds its own text again afterwards. @type {import("./wrap.mjs").CallTrap} */
function insert(native, parent, nodes) {
  const script = find(nodes, (node) => isPrototypeOf(scriptPrototype, node));
  const isNew = script && !Nodes.isConnected(script) && attempt(() => Nodes.isConnected(parent));
  if (!isNew || Elements.hasAttribute(script, "src")) return apply(native, parent, nodes);
  const [text, type] = [scriptText(script), Strings.toLowerCase(Elements.getAttribute(script, "type") ?? "")];
  const isCode = text !== "" && (type === "module" || includes(CLASSIC_TYPES, type));
  const code = isCode ? instrumented("element", type === "module" ? type : "classic", text) : null;
  // Trusted Types may refuse a plain string.
  const isSwapped = code !== null && attempt(() => (setScriptText(script, code), true));
  try {
    return apply(native, parent, nodes);
  } finally {
    if (isSwapped) setScriptText(script, text);
  }
}

/** @type {import("./wrap.mjs").CallTrap} */
function write(native, document, parts) {
  if (filter(parts, (part) => typeof part !== "string").length > 0) return apply(native, document, parts);
  let [done, rest] = ["", join(parts, "")];
  for (let match; (match = exec(WRITTEN_SCRIPT, rest));) {
    const start = match.index + match[1].length;
    const code = instrumented("element", "classic", match[2]);
    done += Strings.slice(rest, 0, start) + (code === null || exec(ENDS_A_SCRIPT, code) ? match[2] : code);
    rest = Strings.slice(rest, start + match[2].length);
  }
  return apply(native, document, [done + rest]);
}

/** The native call has checked the syntax and the security policy. @type {(plain: Function) => Function} */
function instrumentedTwin(plain) {
  const code = instrumented("call", "classic", `(${functionText(plain)})`);
  const twin = code === null ? undefined : attempt(() => evaluate(code));
  return typeof twin === "function" ? twin : plain;
}

export function instrumentMadeCode() {
  for (const key of ["appendChild", "insertBefore", "replaceChild"]) wrap(Node.prototype, key, "value", insert);
  for (const key of ["append", "prepend", "before", "after", "replaceWith"]) wrap(Element.prototype, key, "value", insert);
  for (const key of ["write", "writeln"]) wrap(Document.prototype, key, "value", write);
  const wrapper = wrapConstructor("Function", {
    apply: (native, self, parts) => instrumentedTwin(apply(native, self, parts)),
    construct: (native, parts, target) =>
      target === wrapper ? instrumentedTwin(construct(native, parts)) : construct(native, parts, target),
  });
  hooks.onCode((text) => instrumented("call", "classic", text) ?? text);
}
