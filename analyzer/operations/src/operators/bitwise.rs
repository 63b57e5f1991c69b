//! `&`, `|`, `^`, `~` and the shifts.

use foreclick_domain::{Lattice, Numbers, Operation, Value, ValueSet};
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive, Zero};

use super::numeric::{self, MAX_BIGINT_BITS, huge_bigint, or_bigints, unary};
use crate::arguments::ArgumentSets;
use crate::convert::to_int32;
use crate::interval::{self, constant, int32, to_int32s, uint32};

pub static BIT_AND: Operation = Operation::new(
    "bitAnd",
    |arguments| binary(arguments, |a, b| (a & b).into(), |a, b| (a & b).into()),
    |sets| forward(sets, and_forward),
);

pub static BIT_OR: Operation = Operation::new(
    "bitOr",
    |arguments| binary(arguments, |a, b| (a | b).into(), |a, b| (a | b).into()),
    |sets| forward(sets, or_forward),
);

pub static BIT_XOR: Operation = Operation::new(
    "bitXor",
    |arguments| binary(arguments, |a, b| (a ^ b).into(), |a, b| (a ^ b).into()),
    |sets| forward(sets, or_forward),
);

pub static BIT_NOT: Operation = Operation::new(
    "bitNot",
    |arguments| unary(arguments, |number| (!to_int32(number)).into(), |number| !number),
    |sets| or_bigints(interval::subtract(Numbers::of(-1.0), to_int32s(sets.numbers(0))), sets),
)
.refining(|sets, result| {
    // `~text.indexOf(part)` is a common test.
    if let [operand] = sets
        && operand.numbers.leq(&int32())
    {
        operand.numbers = operand.numbers.meet(&interval::subtract(Numbers::of(-1.0), result.numbers));
    }
});

pub static SHIFT_LEFT: Operation = Operation::new(
    "shiftLeft",
    |arguments| binary(arguments, |a, b| a.wrapping_shl(b as u32).into(), shift_bigint),
    |sets| forward(sets, |a, count| to_int32s(interval::multiply(a, scales(count)))),
);

pub static SHIFT_RIGHT: Operation = Operation::new(
    "shiftRight",
    |arguments| binary(arguments, |a, b| a.wrapping_shr(b as u32).into(), |a, b| shift_bigint(a, &-b)),
    |sets| forward(sets, shift_right_forward),
);

pub static SHIFT_RIGHT_UNSIGNED: Operation = Operation::new(
    "shiftRightUnsigned",
    |arguments| binary(arguments, |a, b| (a as u32).wrapping_shr(b as u32).into(), |_, _| Value::Absent),
    |sets| {
        let unsigned = |a: Numbers| if a.min < 0.0 { uint32() } else { a };
        forward(sets, |a, count| shift_right_forward(unsigned(a), count)).numbers.into()
    },
);

#[inline]
fn binary(
    arguments: &[Value],
    on_integers: impl FnOnce(i32, i32) -> f64,
    on_bigints: impl FnOnce(&BigInt, &BigInt) -> Value,
) -> Value {
    numeric::binary(arguments, |a, b| on_integers(to_int32(a), to_int32(b)), on_bigints)
}

fn forward(sets: &[ValueSet], on_integers: impl FnOnce(Numbers, Numbers) -> Numbers) -> ValueSet {
    numeric::forward(sets, |a, b| on_integers(to_int32s(a), to_int32s(b)))
}

fn and_forward(a: Numbers, b: Numbers) -> Numbers {
    let masks = [a, b].into_iter().filter(|mask| mask.min >= 0.0);
    masks.fold(int32(), |result, mask| result.meet(&Numbers::integers(0.0, mask.max)))
}

fn or_forward(a: Numbers, b: Numbers) -> Numbers {
    match (constant(a), constant(b)) {
        (Some(0.0), _) => b,
        (_, Some(0.0)) => a,
        _ if a.min < 0.0 || b.min < 0.0 => int32(),
        _ => Numbers::integers(0.0, ((a.max.max(b.max) as u64 + 1).next_power_of_two() - 1) as f64),
    }
}

/// The powers of two that shifts by these counts multiply or divide by.
fn scales(counts: Numbers) -> Numbers {
    let all = Numbers::integers(0.0, 31.0);
    let counts = if counts.leq(&all) { counts } else { all };
    interval::rising(counts, |count| (1u32 << count as u32).into(), true)
}

fn shift_right_forward(a: Numbers, counts: Numbers) -> Numbers {
    interval::rising(interval::divide(a, scales(counts)), f64::floor, true)
}

fn shift_bigint(number: &BigInt, left: &BigInt) -> Value {
    let count = left.magnitude().to_u64().unwrap_or(u64::MAX);
    if left.is_negative() || number.is_zero() {
        (number >> count.min(number.bits())).into()
    } else if number.bits().saturating_add(count) > MAX_BIGINT_BITS {
        huge_bigint()
    } else {
        (number << count).into()
    }
}
