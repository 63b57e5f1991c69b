//! A value that an input chooses among several, without a fork until something depends on it.

use foreclick_domain::{Lattice, Operation, Value, ValueSet};

/// The first argument is an index into the others.
pub static PICK: Operation = Operation::new(
    "pick",
    |arguments| {
        let index = arguments.first().and_then(Value::as_number);
        index.and_then(|index| arguments.get(index as usize + 1)).cloned().unwrap_or(Value::UNDEFINED)
    },
    |sets| sets.iter().skip(1).fold(ValueSet::default(), |all, set| all.join(set)),
);
