// Writes an object's properties and listeners as tokens, without calling any getter.

import { getOwnPropertyDescriptor, hasOwn, hooks, push } from "./intrinsics.mjs";
import { END, PRIVATE, UNINITIALIZED } from "./wire.mjs";

const ENUMERABLE = 1;
const CONFIGURABLE = 2;
export const WRITABLE_AND_CONFIGURABLE = 6;
const WRITABLE = 4;
const ACCESSOR = 8;

/** @type {(tokens: unknown[], key: PropertyKey, descriptor: PropertyDescriptor) => void} */
export function pushProperty(tokens, key, descriptor) {
  const flags = (descriptor.enumerable ? ENUMERABLE : 0) | (descriptor.configurable ? CONFIGURABLE : 0);
  if (hasOwn(descriptor, "value"))
    push(tokens, key, flags | (descriptor.writable ? WRITABLE : 0), descriptor.value);
  else push(tokens, key, flags | ACCESSOR, descriptor.get, descriptor.set);
}

/** @type {(tokens: unknown[], object: object, key: PropertyKey) => void} */
export function pushOwnProperty(tokens, object, key) {
  try {
    const descriptor = getOwnPropertyDescriptor(object, key);
    if (descriptor) pushProperty(tokens, key, descriptor);
  } catch {
    // A module's namespace throws for an export in its temporal dead zone.
    push(tokens, key, ENUMERABLE | WRITABLE, UNINITIALIZED);
  }
}

/** @type {(tokens: unknown[], object: object) => void} */
export function pushPrivateMembers(tokens, object) {
  for (const member of hooks.readPrivate(object)) {
    push(tokens, PRIVATE, member.script, member.class, member.name);
    if (member.kind === "accessor") push(tokens, ACCESSOR, member.get, member.set);
    else push(tokens, member.kind === "field" ? WRITABLE : 0, member.value);
  }
}

/** @type {(tokens: unknown[], listeners: import("./listeners.mjs").Listener[]) => void} */
export function pushListeners(tokens, listeners) {
  for (const { type, callback, capture, once, handler } of listeners) {
    push(tokens, type, callback, capture, once, handler);
  }
  push(tokens, END);
}
