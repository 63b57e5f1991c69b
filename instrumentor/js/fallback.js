// Inert hooks for a realm that lacks the real ones, such as a worker. Every instrumented script
// starts with this expression, on one line and without its comments.
// In a frame, the collector may have had to leave the start of the real ones to the first script.
("__foreclickStart" in globalThis && Reflect.get(globalThis, "__foreclickStart")(), "__foreclick" in globalThis) ||
  ((same) => {
    /** @type {Record<string, Uint8Array>} */
    const ran = {};
    const idle = { resume: same, suspend: same, atDisposal: () => null };
    const frame = () => idle;
    /** @type {(id: number, functions: number, counters: number) => unknown} */
    const load = (id, _, counters) => (ran[`script${id}`] = new Uint8Array(counters));
    // With app code always on the stack, nothing is ever entered.
    const value = { running: 0, ran, load, frame, begin: frame, end: same, key: same, expose: same };
    Object.assign(value, { stamp: same, stampOnce: same, stampMembers: same, caught: same });
    Object.assign(value, { addGlobals: same, addModule: same, nameDefault: same, watch: same, code: same });
    Object.defineProperty(globalThis, "__foreclick", { value });
  })(
    /** @param {unknown} value */
    (value) => value,
  );
