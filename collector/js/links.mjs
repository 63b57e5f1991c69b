// The links of the page that stay in the app, shown or not.

/* global HTMLAnchorElement, document, location */

import { acts } from "./acts.mjs";
import { hasBackdrop } from "./geometry.mjs";
import { Elements, SafeMap, SafeSet, Strings, attempt, find, nativeGetter, push } from "./intrinsics.mjs";
import { isVisible } from "./nodes.mjs";
import { isOffLimits } from "./off-limits.mjs";
import { queryAll, selectorOf } from "./selectors.mjs";

const MOST_LINKS = 2000;
const POPUPS = "dialog:modal, [role=dialog], [role=alertdialog], :is([role=menu], [role=listbox]):is([data-state=open], [data-open])";
const addressOf = nativeGetter(HTMLAnchorElement.prototype, "href");

/** @type {Set<string>} */
const reported = new SafeSet();

const links = () => queryAll(document, "a[href]:not([download])");

/** The addresses that no earlier call in this document has given. */
export function newLinks() {
  /** @type {string[]} */
  const addresses = [];
  for (const link of links()) {
    const address = attempt(() => addressOf(link)) ?? "";
    if (reported.has(address) || reported.size >= MOST_LINKS) continue;
    reported.add(address);
    if (Strings.startsWith(address, `${location.origin}/`) && !isOffLimits(link)) push(addresses, address);
  }
  return addresses;
}

/**
 * The first of the addresses that a user can get to by one click in this tab, and the selector of its link.
 * @type {(addresses: string[]) => [string, string] | null}
 */
export function linkToAny(addresses) {
  /** @type {Map<string, Element[]>} */
  const byAddress = new SafeMap();
  for (const link of links()) {
    const address = attempt(() => addressOf(link)) ?? "";
    if (Elements.getAttribute(link, "target") !== "_blank") byAddress.set(address, [...(byAddress.get(address) ?? []), link]);
  }
  for (const address of addresses) {
    for (const link of byAddress.get(address) ?? []) {
      const selector = selectorOf(link, new SafeMap());
      if (acts.aim(selector, null)) return [address, selector];
    }
  }
  return null;
}

/** Whether a dialog, a menu or a list is open, which would stay in the way on the next page. */
export const hasOpenPopup = () => !!find(queryAll(document, POPUPS), isVisible) || hasBackdrop();
