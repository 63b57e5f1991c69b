// An alarm that every opaque path meets is likely.
const unknown = new Error().stack;
const width = unknown.length > 100 ? 1 : 2;
null[width]; // likely: null-access
