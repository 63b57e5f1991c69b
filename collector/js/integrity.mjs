// Keeps from the browser an `integrity` that a script sets, since no rewritten script would match it.

/* global Element, HTMLLinkElement, HTMLScriptElement */

import { SafeWeakMap, apply, getPrototypeOf } from "./intrinsics.mjs";
import { wrap } from "./wrap.mjs";

/** @type {WeakMap<object, string>} */
const hashes = new SafeWeakMap();

export function withholdIntegrity() {
  const script = HTMLScriptElement.prototype;
  const link = HTMLLinkElement.prototype;
  for (const prototype of [script, link]) {
    wrap(prototype, "integrity", "set", (_, element, [value]) => void hashes.set(element, `${value}`));
    wrap(
      prototype,
      "integrity",
      "get",
      (native, element) => hashes.get(element) ?? apply(native, element, []),
    );
  }
  wrap(Element.prototype, "setAttribute", "value", (native, element, parameters) => {
    const prototype = parameters[0] === "integrity" && getPrototypeOf(element);
    if (prototype !== script && prototype !== link) return apply(native, element, parameters);
    hashes.set(element, `${parameters[1]}`);
    return undefined;
  });
}
