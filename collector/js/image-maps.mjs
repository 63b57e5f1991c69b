// A `<map>` and its `<area>`s have no boxes of their own. They take the pointer over an image.

/* global document */

import { Documents, Elements, Strings, collectionLength, exec, max, min, push } from "./intrinsics.mjs";

const NUMBER = /-?[\d.]+/g;

/**
 * The image that shows a map or an area, and for any other element the element itself.
 * @type {(element: Element) => Element}
 */
export function shownAs(element) {
  const name = Elements.localName(element);
  const map = name === "map" || name === "area" ? Elements.closest(element, "map") : null;
  if (!map) return element;
  const reference = `#${Elements.getAttribute(map, "name") ?? Elements.getAttribute(map, "id")}`;
  const images = Documents.images(document);
  for (let at = 0; at < collectionLength(images); at++) {
    if (Elements.getAttribute(images[at], "usemap") === reference) return images[at];
  }
  return element;
}

/**
 * The box around an area's shape, in the pixels of its image. Undefined if it takes the whole image.
 * @type {(area: Element) => import("./geometry.mjs").Box | undefined}
 */
export function boundsOfArea(area) {
  const coordinates = Elements.getAttribute(area, "coords") ?? "";
  /** @type {number[][]} */
  const [across, down] = [[], []];
  for (let match; (match = exec(NUMBER, coordinates));) {
    push(across.length > down.length ? down : across, +match[0]);
  }
  if (across.length < 2) return undefined;
  if (Strings.startsWith(Strings.toLowerCase(Elements.getAttribute(area, "shape") ?? ""), "circ")) {
    const [x, radius] = across;
    return { left: x - radius, top: down[0] - radius, right: x + radius, bottom: down[0] + radius };
  }
  return { left: min(...across), top: min(...down), right: max(...across), bottom: max(...down) };
}
