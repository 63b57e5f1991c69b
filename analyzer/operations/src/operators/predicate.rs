//! Truthiness, logic on booleans, and tests of a value's type.

use std::sync::LazyLock;

use foreclick_domain::{Numbers, Operation, Str, Strings, Types, Value, ValueSet};

use crate::arguments::{ArgumentSets, Arguments};
use crate::sets::{except, may_be, outcome};

macro_rules! type_test {
    ($name:literal, $types:expr) => {
        Operation::new(
            $name,
            |arguments| arguments.value(0).types().intersects($types).into(),
            |sets| has_type_forward(sets.set(0), $types),
        )
        .refining(|sets, result| has_type_backward(sets, result, $types))
    };
}

pub static IS_NULLISH: Operation = type_test!("isNullish", Types::NULLISH);
pub static IS_UNDEFINED: Operation = type_test!("isUndefined", Types::UNDEFINED);
pub static IS_ABSENT: Operation = type_test!("isAbsent", Types::ABSENT);
pub static IS_OBJECT: Operation = type_test!("isObject", Types::REFERENCE);

/// Takes a value, and a number that holds the bits of [`Types`].
pub static HAS_TYPE: Operation = Operation::new(
    "hasType",
    |arguments| arguments.value(0).types().intersects(types_in(arguments.value(1))).into(),
    |sets| match sets.set(1).constant() {
        Some(bits) => has_type_forward(sets.set(0), types_in(&bits)),
        None => ValueSet::of_types(Types::BOOLEAN),
    },
)
.refining(|sets, result| {
    if let Some(bits) = sets.set(1).constant() {
        has_type_backward(sets, result, types_in(&bits));
    }
});

/// `Number.isNaN`, which converts nothing.
pub static IS_NAN: Operation = Operation::new(
    "isNaN",
    |arguments| arguments.value(0).as_number().is_some_and(f64::is_nan).into(),
    |sets| ValueSet::booleans(sets.set(0).numbers.nan, !sets.set(0).without(&f64::NAN.into()).is_empty()),
)
.refining(|sets, result| match (sets, outcome(result)) {
    ([operand], Some(true)) => *operand = operand.meet(&Numbers::NAN.into()),
    ([operand], Some(false)) => operand.numbers.nan = false,
    _ => {}
});

pub static TYPE_OF: Operation = Operation::new(
    "typeOf",
    |arguments| names_of(arguments.value(0).types()).next().map_or(Value::Absent, Value::String),
    |sets| Strings::among(names_of(sets.set(0).types())).into(),
)
.refining(|sets, result| {
    if let [operand] = sets {
        let named = TYPE_NAMES.iter().filter(|(_, name)| result.strings.contains(name));
        *operand = operand.only(named.map(|(types, _)| *types).collect());
    }
});

/// ToBoolean.
pub static TRUTHY: Operation = Operation::new(
    "truthy",
    |arguments| is_truthy(arguments.value(0)).into(),
    |sets| ValueSet::booleans(may_count_as(sets.set(0), true), may_count_as(sets.set(0), false)),
)
.refining(|sets, result| narrow_truthiness(sets.first_mut(), outcome(result)));

pub static NOT: Operation = Operation::new(
    "not",
    |arguments| (!is_truthy(arguments.value(0))).into(),
    |sets| ValueSet::booleans(may_count_as(sets.set(0), false), may_count_as(sets.set(0), true)),
)
.refining(|sets, result| narrow_truthiness(sets.first_mut(), outcome(result).map(|outcome| !outcome)));

/// Whether all of any number of booleans are true.
pub static AND: Operation = Operation::new(
    "and",
    |arguments| arguments.iter().all(is_truthy).into(),
    |sets| connective_forward(sets, false),
)
.refining(|sets, result| connective_backward(sets, result, false));

/// Whether one of any number of booleans is true.
pub static OR: Operation = Operation::new(
    "or",
    |arguments| arguments.iter().any(is_truthy).into(),
    |sets| connective_forward(sets, true),
)
.refining(|sets, result| connective_backward(sets, result, true));

static TYPE_NAMES: LazyLock<[(Types, Str); 8]> = LazyLock::new(|| {
    [
        (Types::FUNCTION, "function"),
        (Types::OBJECT | Types::NULL, "object"),
        (Types::STRING, "string"),
        (Types::NUMBER, "number"),
        (Types::UNDEFINED | Types::ABSENT, "undefined"),
        (Types::BOOLEAN, "boolean"),
        (Types::SYMBOL, "symbol"),
        (Types::BIGINT, "bigint"),
    ]
    .map(|(types, name)| (types, name.into()))
});

fn names_of(types: Types) -> impl Iterator<Item = Str> {
    TYPE_NAMES.iter().filter(move |(named, _)| named.intersects(types)).map(|(_, name)| name.clone())
}

fn types_in(bits: &Value) -> Types {
    Types::from_bits_truncate(bits.as_number().unwrap_or(0.0) as u16)
}

fn has_type_forward(set: &ValueSet, types: Types) -> ValueSet {
    ValueSet::booleans(may_be(set, types), !types.contains(set.types()))
}

fn has_type_backward(sets: &mut [ValueSet], result: &ValueSet, types: Types) {
    if let (Some(operand), Some(outcome)) = (sets.first_mut(), outcome(result)) {
        *operand = if outcome { operand.only(types) } else { except(operand, types) };
    }
}

#[inline]
fn is_truthy(value: &Value) -> bool {
    value.truthiness() == Some(true)
}

fn may_count_as(set: &ValueSet, truthy: bool) -> bool {
    set.truthiness() != Some(!truthy)
}

fn narrow_truthiness(operand: Option<&mut ValueSet>, truthy: Option<bool>) {
    if let (Some(operand), Some(truthy)) = (operand, truthy) {
        *operand = if truthy { operand.truthy() } else { operand.falsy() };
    }
}

/// One operand that is `decisive` makes the result so.
fn connective_forward(sets: &[ValueSet], decisive: bool) -> ValueSet {
    let decided = sets.iter().any(|set| may_count_as(set, decisive));
    let undecided = sets.iter().all(|set| may_count_as(set, !decisive));
    if decisive { ValueSet::booleans(decided, undecided) } else { ValueSet::booleans(undecided, decided) }
}

fn connective_backward(sets: &mut [ValueSet], result: &ValueSet, decisive: bool) {
    let Some(outcome) = outcome(result) else { return };
    if outcome != decisive {
        return sets.iter_mut().for_each(|set| narrow_truthiness(Some(set), Some(outcome)));
    }
    let mut causes = sets.iter_mut().filter(|set| may_count_as(set, decisive));
    if let (only, None) = (causes.next(), causes.next()) {
        narrow_truthiness(only, Some(decisive));
    }
}
