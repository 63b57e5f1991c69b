//! `+`, `-`, `*`, `/`, `%`, `**`, `++` and `--`.

use foreclick_domain::{Lattice, Numbers, Operation, Strings, Types, Value, ValueSet};
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive, Zero};

use super::numeric::{MAX_BIGINT_BITS, binary, forward, huge_bigint, or_bigints, unary};
use crate::arguments::{ArgumentSets, Arguments};
use crate::convert::concatenate;
use crate::interval;
use crate::sets::{
    except, lengths, may_be, narrow_as_number, narrow_as_string, narrow_operand, to_numbers, to_strings,
    with_lengths,
};

pub static ADD: Operation = Operation::new("add", add, add_forward).refining(add_backward);

pub static SUBTRACT: Operation = Operation::new(
    "subtract",
    |arguments| binary(arguments, |a, b| a - b, |a, b| (a - b).into()),
    |sets| forward(sets, interval::subtract),
)
.refining(|sets, result| {
    backward(sets, |a, b| {
        let subtrahends = interval::negate(interval::addends(result.numbers, a));
        (interval::addends(result.numbers, interval::negate(b)), subtrahends)
    });
});

pub static MULTIPLY: Operation = Operation::new(
    "multiply",
    |arguments| binary(arguments, |a, b| a * b, multiply_bigints),
    |sets| forward(sets, interval::multiply),
)
.refining(|sets, result| {
    backward(sets, |a, b| (interval::factors(result.numbers, b), interval::factors(result.numbers, a)));
});

pub static DIVIDE: Operation = Operation::new(
    "divide",
    |arguments| {
        binary(arguments, |a, b| a / b, |a, b| if b.is_zero() { Value::Absent } else { (a / b).into() })
    },
    |sets| forward(sets, interval::divide),
)
.refining(|sets, result| backward(sets, |_, b| (interval::dividends(result.numbers, b), Numbers::ALL)));

pub static REMAINDER: Operation = Operation::new(
    "remainder",
    |arguments| {
        binary(arguments, |a, b| a % b, |a, b| if b.is_zero() { Value::Absent } else { (a % b).into() })
    },
    |sets| forward(sets, interval::remainder),
);

pub static POWER: Operation = Operation::new(
    "power",
    |arguments| binary(arguments, power, power_of_bigint),
    |sets| forward(sets, interval::power),
);

pub static NEGATE: Operation = Operation::new(
    "negate",
    |arguments| unary(arguments, |number| -number, |number| -number),
    |sets| or_bigints(interval::negate(sets.numbers(0)), sets),
)
.refining(|sets, result| narrow_operand(sets, interval::negate(result.numbers)));

pub static INCREMENT: Operation = Operation::new(
    "increment",
    |arguments| unary(arguments, |number| number + 1.0, |number| number + 1),
    |sets| or_bigints(interval::add(sets.numbers(0), Numbers::of(1.0)), sets),
)
.refining(|sets, result| narrow_operand(sets, interval::addends(result.numbers, Numbers::of(1.0))));

pub static DECREMENT: Operation = Operation::new(
    "decrement",
    |arguments| unary(arguments, |number| number - 1.0, |number| number - 1),
    |sets| or_bigints(interval::add(sets.numbers(0), Numbers::of(-1.0)), sets),
)
.refining(|sets, result| narrow_operand(sets, interval::addends(result.numbers, Numbers::of(-1.0))));

/// Narrows two operands to what `allowed` makes of their numbers.
fn backward(sets: &mut [ValueSet], allowed: impl FnOnce(Numbers, Numbers) -> (Numbers, Numbers)) {
    if let [a, b] = sets {
        let (for_a, for_b) = allowed(to_numbers(a), to_numbers(b));
        narrow_as_number(a, for_a);
        narrow_as_number(b, for_b);
    }
}

fn add(arguments: &[Value]) -> Value {
    match (arguments.value(0), arguments.value(1)) {
        (Value::Number(a), Value::Number(b)) => Value::Number(a + b),
        (a @ Value::String(_), b) | (a, b @ Value::String(_)) => match (a.to_text(), b.to_text()) {
            (Some(head), Some(tail)) => concatenate(&head, &tail),
            _ => Value::Absent,
        },
        _ => binary(arguments, |a, b| a + b, |a, b| (a + b).into()),
    }
}

fn add_forward(sets: &[ValueSet]) -> ValueSet {
    let (a, b) = (sets.set(0), sets.set(1));
    if (a.types() | b.types()) == Types::NUMBER {
        return forward(sets, interval::add);
    }
    let as_string =
        |set: &ValueSet| if may_be(set, Types::REFERENCE) { Strings::ALL } else { set.strings.clone() };
    let strings = as_string(a).concat(&to_strings(b)).join(&to_strings(a).concat(&as_string(b)));
    forward(&[except(a, Types::STRING), except(b, Types::STRING)], interval::add).join(&strings.into())
}

fn add_backward(sets: &mut [ValueSet], result: &ValueSet) {
    let [a, b] = sets else { return };
    if result.strings.is_empty() || !(a.types() | b.types()).intersects(Types::STRING | Types::REFERENCE) {
        (a.strings, b.strings) = (Strings::None, Strings::None);
        backward(sets, |a, b| (interval::addends(result.numbers, b), interval::addends(result.numbers, a)));
    } else if result.types() == Types::STRING {
        let (heads, tails) = (to_strings(a), to_strings(b));
        narrow_as_string(a, &other_parts(&result.strings, &tails, |whole, tail| whole.strip_suffix(tail)));
        narrow_as_string(b, &other_parts(&result.strings, &heads, |whole, head| whole.strip_prefix(head)));
    }
}

/// What may be left of one of `wholes` when one of `parts` is taken off.
fn other_parts(
    wholes: &Strings,
    parts: &Strings,
    strip: for<'a> fn(&'a [u16], &[u16]) -> Option<&'a [u16]>,
) -> Strings {
    if let (Some(wholes), Some(parts)) = (wholes.constants(), parts.constants()) {
        let rests = wholes.iter().flat_map(|whole| parts.iter().filter_map(move |part| strip(whole, part)));
        return Strings::among(rests.map(Into::into));
    }
    with_lengths(interval::subtract(lengths(wholes), lengths(parts)))
}

fn multiply_bigints(a: &BigInt, b: &BigInt) -> Value {
    if a.bits() + b.bits() > MAX_BIGINT_BITS { huge_bigint() } else { (a * b).into() }
}

fn power(base: f64, exponent: f64) -> f64 {
    // IEEE 754 makes these 1.
    if base.abs() == 1.0 && !exponent.is_finite() { f64::NAN } else { base.powf(exponent) }
}

fn power_of_bigint(base: &BigInt, exponent: &BigInt) -> Value {
    match exponent.to_u32() {
        _ if exponent.is_negative() => Value::Absent,
        Some(exponent) if base.bits().saturating_sub(1) * u64::from(exponent) <= MAX_BIGINT_BITS => {
            base.pow(exponent).into()
        }
        _ => huge_bigint(),
    }
}
