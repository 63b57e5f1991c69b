// For `make bench`: the least work that reading a snapshot's objects could take.

import { Elements, ELEMENT_NODE, Nodes, SafeSet, attempt, getOwnPropertyDescriptor, getPrototypeOf, hooks, isObject, ownKeys } from "./intrinsics.mjs";
import { readNode, readProxy, readScope } from "./records.mjs";

/**
 * Reads each object's prototype and properties, a scope's variables, and a node's children, attributes and text.
 * It notes the objects that it meets, and keeps, compares and sends nothing.
 * @param {{object: any, read: import("./records.mjs").Reader | undefined}[]} objects
 */
export function walkBarely(objects) {
  const seen = new SafeSet();
  /** @param {unknown} value */
  const meet = (value) => isObject(value) && seen.add(value);
  for (const { object, read } of objects) {
    if (read === readScope) for (const value of hooks.readScope(object).slots) meet(value);
    if (read === readScope || read === readProxy) continue;
    meet(getPrototypeOf(object));
    attempt(() => {
      for (const key of ownKeys(object)) meet(getOwnPropertyDescriptor(object, key)?.value);
    });
    if (read !== readNode) continue;
    for (let child = Nodes.firstChild(object); child; child = Nodes.nextSibling(child)) meet(child);
    if (Nodes.nodeType(object) !== ELEMENT_NODE) Nodes.nodeValue(object);
    else for (const name of Elements.getAttributeNames(object)) Elements.getAttribute(object, name);
  }
}
