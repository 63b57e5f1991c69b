// Makes the assumptions about storage and the browser's language hold.

/* global window */

import { noteStored } from "./channels.mjs";
import { String, apply } from "./intrinsics.mjs";
import { storages } from "./storage.mjs";
import { surroundings } from "./terms.mjs";
import { wrap } from "./wrap.mjs";

const { DOMException } = window;

export function controlSurroundings() {
  wrap(Storage.prototype, "setItem", "value", (native, storage, parameters) => {
    if (storage !== storages[0]) return apply(native, storage, parameters);
    if (surroundings().isStorageFull) throw new DOMException("The quota has been exceeded.", "QuotaExceededError");
    apply(native, storage, parameters);
    if (typeof parameters[1] === "string") noteStored(String(parameters[0]), parameters[1]);
    return undefined;
  });
  wrap(Navigator.prototype, "language", "get", (native, self) => surroundings().locale ?? apply(native, self, []));
  wrap(Navigator.prototype, "languages", "get", (native, self) => {
    const { locale } = surroundings();
    return locale ? [locale] : apply(native, self, []);
  });
}
