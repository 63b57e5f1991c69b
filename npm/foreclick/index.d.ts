// What a spec imports from "foreclick".

declare const brand: unique symbol;

/** Each export of a spec must be one. */
export interface Invariant {
  readonly [brand]: true;
}

/** `holds` must return true whenever the page is at rest. */
export function always(holds: () => boolean): Invariant;

/** `holds` gets what `read` gave before and after each step of the user, and must return true. */
export function eachStep<T>(read: () => T, holds: (before: T, after: T) => boolean): Invariant;

export interface Condition {
  /** `holds` must return true within this many milliseconds of the page's time. The default is 5000. */
  eventually(holds: () => unknown, options?: { within?: number }): Invariant;
}

/** Begins an invariant about what must follow once `condition` is true. */
export function whenever(condition: () => unknown): Condition;
