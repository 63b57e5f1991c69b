//! JavaScript's operators and pure built-ins, on constants and on sets.
