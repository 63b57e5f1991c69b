//! `forward` and `backward` never lose a case that `concrete` has.

use fastrand::Rng;
use foreclick_domain::{Heap, Operation, Value, ValueSet};
use foreclick_operations::operators::*;
use foreclick_operations::{OPERATIONS, QUERIES};

use crate::samples::{Sort, constant, set_around};

const ROUNDS: usize = 3000;

#[rustfmt::skip]
static UNARY: &[&Operation] = &[
    &NOT, &TRUTHY, &NEGATE, &TO_NUMBER, &TO_NUMERIC, &TO_STRING, &BIT_NOT, &INCREMENT, &DECREMENT, &TYPE_OF, &IS_NULLISH,
    &IS_UNDEFINED, &IS_ABSENT, &IS_OBJECT, &IS_NAN, &LENGTH,
];

#[rustfmt::skip]
static BINARY: &[&Operation] = &[
    &ADD, &SUBTRACT, &MULTIPLY, &DIVIDE, &REMAINDER, &POWER, &BIT_AND, &BIT_OR, &BIT_XOR, &SHIFT_LEFT, &SHIFT_RIGHT,
    &SHIFT_RIGHT_UNSIGNED, &LESS, &LESS_OR_EQUAL, &GREATER, &GREATER_OR_EQUAL, &EQUAL, &STRICT_EQUAL, &SAME_VALUE,
    &HAS_TYPE, &CHARACTER_AT, &AND, &OR,
];

static VARIADIC: &[&Operation] = &[&AND, &OR, &SELECT];

const DECLARATIONS: &str = include_str!("../../../models/operations.d.ts");

/// The sorts of a native's parameters, as the models' declarations have them.
fn parameters(name: &str) -> Vec<Sort> {
    let (_, rest) =
        DECLARATIONS.split_once(&format!("\n  {name}(")).unwrap_or_else(|| panic!("{name} is undeclared"));
    let declared =
        rest[..rest.find(')').unwrap()].split(',').filter_map(|parameter| parameter.trim().split_once(": "));
    let sort = |parameter| match parameter {
        ("source", _) => Sort::Pattern,
        ("flags", _) => Sort::Flags,
        (_, "number") => Sort::Number,
        (_, "string" | "DateStyle") => Sort::Text,
        _ => Sort::Any,
    };
    declared.map(sort).collect()
}

fn check(operation: &'static Operation, sorts: &[Sort], rounds: usize) {
    let rng = &mut Rng::with_seed(sorts.len() as u64);
    let mut checked = 0;
    for _ in 0..rounds {
        let arguments: Vec<Value> = sorts.iter().map(|&sort| constant(rng, sort)).collect();
        let sets: Vec<ValueSet> =
            arguments.iter().zip(sorts).map(|(argument, &sort)| set_around(rng, argument, sort)).collect();
        let (result, forward) = ((operation.concrete)(&arguments), (operation.forward)(&sets));
        if result.is_absent() || !result.is_known() {
            continue;
        }
        checked += 1;
        assert!(
            forward.contains(&result),
            "{operation:?}{arguments:?} is {result:?}, but {sets:?} give {forward:?}"
        );

        let allowed = set_around(rng, &result, Sort::Any);
        let mut narrowed = sets.clone();
        (operation.backward)(&mut narrowed, &allowed);
        assert!(
            narrowed.iter().zip(&arguments).all(|(set, argument)| set.contains(argument)),
            "{operation:?}{arguments:?} is {result:?} in {allowed:?}, but {sets:?} narrow to {narrowed:?}"
        );
    }
    assert!(checked > 0, "{operation:?} never gave a result");
}

#[test]
fn unary_operators() {
    UNARY.iter().for_each(|operation| check(operation, &[Sort::Any], ROUNDS));
}

#[test]
fn binary_operators() {
    for operation in BINARY {
        check(operation, &[Sort::Any; 2], 4 * ROUNDS);
        if operation.name != "characterAt" {
            check(operation, &[Sort::Number; 2], 4 * ROUNDS);
        }
    }
}

#[test]
fn variadic_operators() {
    for count in [3, 4, 8] {
        VARIADIC.iter().for_each(|operation| check(operation, &vec![Sort::Any; count], ROUNDS));
    }
    check(&SELECT, &[Sort::Number; 8], ROUNDS);
}

#[test]
fn natives() {
    OPERATIONS.iter().for_each(|operation| check(operation, &parameters(operation.name), ROUNDS));
}

#[test]
fn nothing_panics_on_any_arguments() {
    let rng = &mut Rng::with_seed(0);
    let heap = Heap::default();
    for _ in 0..300 {
        let arguments: Vec<Value> = (0..rng.usize(..7))
            .map(|_| if rng.u8(..10) == 0 { Value::opaque("a test") } else { constant(rng, Sort::Any) })
            .collect();
        let sets: Vec<ValueSet> = arguments.iter().map(Value::set).collect();
        for operation in [UNARY, BINARY, VARIADIC, OPERATIONS].concat() {
            (operation.concrete)(&arguments);
            (operation.backward)(&mut sets.clone(), &(operation.forward)(&sets));
        }
        QUERIES.iter().for_each(|query| drop((query.run)(&heap, &arguments)));
    }
}

#[test]
fn the_declarations_name_each_native_once() {
    let names =
        OPERATIONS.iter().map(|operation| operation.name).chain(QUERIES.iter().map(|query| query.name));
    let mut provided: Vec<&str> = names.collect();
    let members = DECLARATIONS.lines().filter_map(|line| Some(line.strip_prefix("  ")?.split_once('(')?.0));
    let mut declared: Vec<&str> = members.filter(|name| name.chars().all(char::is_alphanumeric)).collect();
    provided.sort_unstable();
    declared.sort_unstable();
    assert_eq!(provided, declared);
}
