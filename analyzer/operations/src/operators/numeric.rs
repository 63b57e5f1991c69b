//! What the operators on numbers and BigInts share.

use foreclick_domain::{Lattice, Numbers, Reason, Types, Value, ValueSet};
use num_bigint::BigInt;

use crate::arguments::{ArgumentSets, Arguments};
use crate::convert::to_number;
use crate::sets::may_be;

/// A BigInt of more bits than this is opaque.
pub(crate) const MAX_BIGINT_BITS: u64 = 1 << 16;

pub(crate) fn huge_bigint() -> Value {
    Value::opaque_in(ValueSet::of_types(Types::BIGINT), Reason::HugeBigInt)
}

#[inline]
pub(super) fn unary(
    arguments: &[Value],
    on_number: impl FnOnce(f64) -> f64,
    on_bigint: impl FnOnce(&BigInt) -> BigInt,
) -> Value {
    match arguments.value(0) {
        Value::BigInt(number) => on_bigint(number).into(),
        other => to_number(other).map_or(Value::Absent, |number| on_number(number).into()),
    }
}

#[inline]
pub(super) fn binary(
    arguments: &[Value],
    on_numbers: impl FnOnce(f64, f64) -> f64,
    on_bigints: impl FnOnce(&BigInt, &BigInt) -> Value,
) -> Value {
    let (a, b) = match (arguments.value(0), arguments.value(1)) {
        (Value::Number(a), Value::Number(b)) => (*a, *b),
        (Value::BigInt(a), Value::BigInt(b)) => return on_bigints(a, b),
        (a, b) => match (to_number(a), to_number(b)) {
            (Some(a), Some(b)) => (a, b),
            _ => return Value::Absent,
        },
    };
    Value::Number(on_numbers(a, b))
}

/// `numbers`, and all BigInts if every operand may be one.
pub(super) fn or_bigints(numbers: Numbers, operands: &[ValueSet]) -> ValueSet {
    if operands.iter().all(|operand| may_be(operand, Types::BIGINT | Types::REFERENCE)) {
        ValueSet::of_types(Types::BIGINT).join(&numbers.into())
    } else {
        numbers.into()
    }
}

pub(super) fn forward(sets: &[ValueSet], on_numbers: impl FnOnce(Numbers, Numbers) -> Numbers) -> ValueSet {
    let (a, b) = (sets.numbers(0), sets.numbers(1));
    or_bigints(if a.is_empty() || b.is_empty() { Numbers::NONE } else { on_numbers(a, b) }, sets)
}
