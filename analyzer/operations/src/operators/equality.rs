//! `==`, `===` and `Object.is`.

use std::cmp::Ordering;

use foreclick_domain::{Lattice, Operation, Types, Value, ValueSet};

use super::comparison::compare;
use crate::arguments::{ArgumentSets, Arguments};
use crate::convert::to_number;
use crate::interval::without_nan;
use crate::sets::{except, may_be, narrow_as_number, outcome, retain_listed, to_numbers};

/// The members of the first set for which some member of the second may give the outcome.
type Narrow = fn(&ValueSet, &ValueSet, bool) -> ValueSet;

macro_rules! equality {
    ($name:literal, $holds:expr, $narrow:expr) => {
        Operation::new(
            $name,
            |arguments| Value::Bool($holds(arguments.value(0), arguments.value(1))),
            |sets| forward(sets, $narrow),
        )
        .refining(|sets, result| backward(sets, result, $narrow))
    };
}

/// An object that is compared with a primitive must have been converted. If not, the two differ.
pub static EQUAL: Operation = equality!("equal", loosely_equal, narrow_loosely);
pub static STRICT_EQUAL: Operation = equality!("strictEqual", strictly_equal, narrow_strictly);
pub static SAME_VALUE: Operation = equality!("sameValue", Value::eq, narrow_same);

const NOTHING: Types = Types::NULLISH.union(Types::ABSENT);

fn forward(sets: &[ValueSet], narrow: Narrow) -> ValueSet {
    let (a, b) = (sets.set(0), sets.set(1));
    let possible = |outcome| !narrow(a, b, outcome).is_empty() && !narrow(b, a, outcome).is_empty();
    ValueSet::booleans(possible(true), possible(false))
}

fn backward(sets: &mut [ValueSet], result: &ValueSet, narrow: Narrow) {
    if let ([a, b], Some(outcome)) = (sets, outcome(result)) {
        *a = narrow(a, b, outcome);
        *b = narrow(b, a, outcome);
    }
}

#[inline]
fn strictly_equal(a: &Value, b: &Value) -> bool {
    match (a, b) {
        (Value::Number(a), Value::Number(b)) => a == b,
        _ => a == b,
    }
}

fn loosely_equal(a: &Value, b: &Value) -> bool {
    match (NOTHING.contains(a.types()), NOTHING.contains(b.types())) {
        (false, false) => compare(a, b).map_or_else(|| a == b, |order| order == Some(Ordering::Equal)),
        (a, b) => a && b,
    }
}

/// The meet, with the origin of `set`: a null does not come from the one that it was compared with.
fn common(set: &ValueSet, other: &ValueSet) -> ValueSet {
    let mut common = set.meet(other);
    common.origin = common.origin.and(set.origin);
    common
}

fn narrow_same(set: &ValueSet, other: &ValueSet, outcome: bool) -> ValueSet {
    match other.constant() {
        _ if outcome => common(set, other),
        // A set does not tell the two zeros apart.
        None | Some(Value::Number(0.0)) => set.clone(),
        Some(constant) => set.without(&constant),
    }
}

fn narrow_strictly(set: &ValueSet, other: &ValueSet, outcome: bool) -> ValueSet {
    match other.constant() {
        _ if outcome => common(set, other).without(&f64::NAN.into()),
        Some(constant) if !other.numbers.nan => set.without(&constant),
        _ => set.clone(),
    }
}

fn narrow_loosely(set: &ValueSet, other: &ValueSet, outcome: bool) -> ValueSet {
    if outcome { loosely_equal_part(set, other) } else { loosely_unequal_part(set, other) }
}

fn loosely_equal_part(set: &ValueSet, other: &ValueSet) -> ValueSet {
    let nothing = if may_be(other, NOTHING) { set.only(NOTHING) } else { ValueSet::default() };
    let other = except(other, NOTHING);

    let mut primitives = except(set, NOTHING | Types::REFERENCE);
    if !may_be(&other, Types::REFERENCE | Types::BIGINT) {
        let strings = primitives.strings.meet(&other.strings);
        let mut coerced_strings = ValueSet::from(std::mem::take(&mut primitives.strings));
        match without_nan(to_numbers(&except(&other, Types::STRING))) {
            numbers if numbers.is_empty() => coerced_strings = ValueSet::default(),
            numbers => narrow_as_number(&mut coerced_strings, numbers),
        }
        narrow_as_number(&mut primitives, without_nan(to_numbers(&other)));
        primitives.strings = strings.join(&coerced_strings.strings);
    }
    if other.is_empty() {
        return nothing;
    }

    // An object may convert to any primitive, but equals no other object.
    let mut objects = set.only(Types::REFERENCE);
    if Types::REFERENCE.contains(other.types()) {
        objects = objects.meet(&other);
    }
    nothing.join(&primitives).join(&objects)
}

fn loosely_unequal_part(set: &ValueSet, other: &ValueSet) -> ValueSet {
    if NOTHING.contains(other.types()) {
        return except(set, NOTHING);
    }
    let Some(constant) = other.constant().filter(|_| !other.numbers.nan) else { return set.clone() };
    let mut set = set.without(&constant);
    retain_listed(&mut set, |member| !loosely_equal(member, &constant));
    if let Some(number) = to_number(&constant).filter(|number| !number.is_nan()) {
        set.numbers = set.numbers.without(number);
    }
    set
}
