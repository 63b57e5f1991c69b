//! The functions of `BigInt`.

use foreclick_domain::{Operation, Types, Value, ValueSet};
use num_bigint::BigInt;
use num_traits::{FromPrimitive, Signed};

use crate::arguments::{ArgumentSets, Arguments};
use crate::convert::string_to_bigint;
use crate::interval::has_infinity;
use crate::operators::numeric::{MAX_BIGINT_BITS, huge_bigint};

pub(super) const OPERATIONS: &[&Operation] = &[
    &native!("toBigInt", to_bigint, |sets| {
        let numbers = sets.numbers(0);
        let may_fail = numbers.nan || !numbers.whole || has_infinity(numbers);
        let may_fail = may_fail || sets.iter().any(|set| !set.strings.is_empty());
        ValueSet::of_types(if may_fail { Types::BIGINT | Types::NULL } else { Types::BIGINT })
    }),
    &native!("asIntN", |arguments| wrap(arguments, true), |_| ValueSet::of_types(Types::BIGINT)),
    &native!("asUintN", |arguments| wrap(arguments, false), |_| ValueSet::of_types(Types::BIGINT)),
];

fn to_bigint(arguments: &[Value]) -> Option<Value> {
    Some(match arguments.value(0) {
        Value::BigInt(number) => Value::BigInt(number.clone()),
        Value::Bool(flag) => BigInt::from(*flag).into(),
        Value::String(text) => string_to_bigint(text).into(),
        Value::Number(number) => BigInt::from_f64(*number).filter(|_| number.fract() == 0.0).into(),
        _ => return None,
    })
}

fn wrap(arguments: &[Value], signed: bool) -> Option<Value> {
    let bits = arguments.integer(0)? as u64;
    let Value::BigInt(number) = arguments.value(1) else { return None };
    if number.bits() < bits && (signed || !number.is_negative()) {
        return Some(Value::BigInt(number.clone()));
    }
    if bits > MAX_BIGINT_BITS {
        return Some(huge_bigint());
    }
    let modulus = BigInt::from(1) << bits;
    let low = &**number & (&modulus - 1u8);
    Some(if signed && bits > 0 && low.bit(bits - 1) { low - modulus } else { low }.into())
}
