//! The pure built-ins, which the models call as `$.name(...)`. `operations.d.ts` describes each.

/// An operation whose concrete function gives `None` where JavaScript throws.
macro_rules! native {
    ($name:literal, $concrete:expr, $forward:expr $(,)?) => {
        foreclick_domain::Operation::new(
            $name,
            |arguments| $crate::natives::run($concrete, arguments).unwrap_or_default(),
            $forward,
        )
    };
}

/// A query that is opaque unless its arguments are known and its function gives an answer.
macro_rules! query {
    ($name:literal, $reason:literal, $answer:expr $(,)?) => {
        foreclick_domain::Query {
            name: $name,
            run: |_, arguments| $crate::natives::answer($answer, arguments, $reason),
        }
    };
}

mod bigint;
mod date;
mod decimal;
mod encoding;
mod json;
mod math;
mod number;
mod regex;
mod replacement;
mod string;

use foreclick_domain::{Data, Lattice, Operation, Query, Strings, Types, Value, ValueSet};

use crate::operators::{IS_NAN, SAME_VALUE};

const GROUPS: &[&[&Operation]] = &[
    &[&SAME_VALUE, &IS_NAN],
    bigint::OPERATIONS,
    date::OPERATIONS,
    encoding::OPERATIONS,
    json::OPERATIONS,
    math::OPERATIONS,
    number::OPERATIONS,
    regex::OPERATIONS,
    string::part::OPERATIONS,
    string::search::OPERATIONS,
    string::transform::OPERATIONS,
];

/// The operations that the models call as `$.name(...)`.
pub static OPERATIONS: &[&Operation] = &flatten::<{ count(GROUPS) }>(GROUPS);

/// The queries that the models call as `$.name(...)`.
pub static QUERIES: &[Query] = &[
    Query {
        name: "isChosen",
        run: |_, values| values.first().is_some_and(|value| value.basis().is_chosen()).into(),
    },
    json::PARSE,
    regex::GROUPS,
    regex::GROUP_NAMES,
    regex::MATCH_PARTS,
    regex::SPANS,
    regex::SPLIT_PARTS,
    replacement::PARTS,
    string::search::SPLIT_PARTS,
];

const fn count(groups: &[&[&Operation]]) -> usize {
    match groups {
        [] => 0,
        [first, rest @ ..] => first.len() + count(rest),
    }
}

const fn flatten<const COUNT: usize>(mut groups: &[&[&'static Operation]]) -> [&'static Operation; COUNT] {
    let mut all = [&SAME_VALUE; COUNT];
    let mut filled = 0;
    while let [group, rest @ ..] = groups {
        all.split_at_mut(filled).1.split_at_mut(group.len()).0.copy_from_slice(group);
        (filled, groups) = (filled + group.len(), rest);
    }
    all
}

#[inline]
fn run(concrete: impl FnOnce(&[Value]) -> Option<Value>, arguments: &[Value]) -> Option<Value> {
    concrete(arguments)
}

fn answer(query: impl FnOnce(&[Value]) -> Option<Data>, arguments: &[Value], reason: &str) -> Data {
    let known = arguments.iter().all(Value::is_known);
    known.then(|| query(arguments)).flatten().unwrap_or_else(|| Value::opaque(reason).into())
}

fn any_boolean(_: &[ValueSet]) -> ValueSet {
    ValueSet::of_types(Types::BOOLEAN)
}

fn any_string(_: &[ValueSet]) -> ValueSet {
    Strings::ALL.into()
}

fn or_types(set: impl Into<ValueSet>, types: Types) -> ValueSet {
    set.into().join(&ValueSet::of_types(types))
}

fn text(text: &str) -> Option<Value> {
    Some(text.into())
}

fn units(units: &[u16]) -> Value {
    Value::String(units.into())
}
