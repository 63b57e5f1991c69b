// Types that the language's models share with the others.

/** An object literal of methods, accessors and values. */
type Members = Record<PropertyKey, ((...values: any[]) => any) | {} | null | undefined> & ThisType<any>;

/**
 * A property descriptor. `$has` tells which fields are there, and `$flags` which of `writable`, `enumerable` and
 * `configurable` are true, both in the bits of `Attributes` and `HAS_VALUE`, `HAS_GETTER` and `HAS_SETTER`.
 */
interface Descriptor {
  $has: number;
  $flags: number;
  $value?: any;
  $get?: any;
  $set?: any;
}

interface Capability {
  $promise: any;
  /** Both are missing for a plain promise, which is settled directly. */
  $resolve?: any;
  $reject?: any;
}

/** When its promise has settled, `$job(settlement, $argument)` is queued under `$key`. */
interface Reaction {
  $key: symbol;
  $job: (settlement: any, argument: any) => void;
  $argument?: any;
}

interface Cursor {
  /** What is being read by index, where nobody could see an iterator at work. */
  $list?: any;
  $index?: any;
  $iterator?: any;
  $next?: any;
  /** Gives the next value or sets `$done`, in place of an iterator. */
  $advance?: (cursor: any) => any;
  [slot: `$${string}`]: any;
}

interface Traps {
  /** The names that `get` answers for, which reflection shows as own enumerable properties. */
  keys?(holder: any, receiver: any): string[];
}
