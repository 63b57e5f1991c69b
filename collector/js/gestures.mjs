// Generated from model/src/gesture.rs by `make generate`.

/** The types whose listeners make a control, with the bit of each. @type {[string, bigint][]} */
export const CONTROL_EVENTS = [
  ["click", 1n << 0n],
  ["auxclick", 1n << 1n],
  ["contextmenu", 1n << 2n],
  ["pointerdown", 1n << 3n],
  ["pointerup", 1n << 4n],
  ["pointermove", 1n << 5n],
  ["pointerover", 1n << 6n],
  ["pointerout", 1n << 7n],
  ["pointerenter", 1n << 8n],
  ["pointerleave", 1n << 9n],
  ["dblclick", 1n << 11n],
  ["mousedown", 1n << 12n],
  ["mouseup", 1n << 13n],
  ["mousemove", 1n << 14n],
  ["mouseover", 1n << 15n],
  ["mouseout", 1n << 16n],
  ["mouseenter", 1n << 17n],
  ["mouseleave", 1n << 18n],
  ["keydown", 1n << 19n],
  ["keyup", 1n << 20n],
  ["keypress", 1n << 21n],
  ["wheel", 1n << 22n],
  ["mousewheel", 1n << 23n],
  ["drag", 1n << 24n],
  ["dragstart", 1n << 25n],
  ["dragover", 1n << 29n],
  ["drop", 1n << 30n],
  ["focus", 1n << 31n],
  ["blur", 1n << 32n],
  ["focusin", 1n << 33n],
  ["focusout", 1n << 34n],
  ["touchstart", 1n << 41n],
  ["touchend", 1n << 42n],
  ["touchmove", 1n << 43n],
  ["scroll", 1n << 44n],
  ["resize", 1n << 45n],
];

/** The bits of those that come from a pointer. */
export const POINTER_EVENTS = 0x1e0063c7fbffn;
