//! Conditions are built with the real operations, and each result is checked by a plain evaluation.

mod choices;
mod numbers;
mod paths;
mod results;
mod text;

use foreclick_domain::{Input, InputKind, Numbers, Operation, Term, Types, Unknown, Value, ValueSet};
use foreclick_operations::{OPERATIONS, apply, operators};
use foreclick_solver::{Assignment, solve};

/// Applies the operation of this name.
macro_rules! op {
    ($name:literal $(, $argument:expr)*) => {
        foreclick_operations::apply($crate::operation($name), &[$(Value::from($argument.clone())),*])
    };
}
use op;

fn operation(name: &str) -> &'static Operation {
    use operators::*;
    #[rustfmt::skip]
    let operators = [
        &ADD, &SUBTRACT, &MULTIPLY, &DIVIDE, &REMAINDER, &LESS, &LESS_OR_EQUAL, &GREATER, &GREATER_OR_EQUAL,
        &EQUAL, &STRICT_EQUAL, &LENGTH, &CHARACTER_AT, &SELECT, &AND, &OR, &NOT, &TRUTHY, &IS_NULLISH, &TO_NUMBER,
    ];
    let mut all = operators.into_iter().chain(OPERATIONS.iter().copied());
    all.find(|operation| operation.name == name).unwrap_or_else(|| panic!("no operation {name}"))
}

fn input(kind: InputKind, subject: &str, usual: impl Into<Value>, domain: ValueSet) -> Value {
    Unknown::input(Input { kind, subject: subject.into(), usual: usual.into() }, domain)
}

fn field(name: &str) -> Value {
    input(InputKind::Text, name, "", ValueSet::of_types(Types::STRING))
}

fn flag(kind: InputKind, name: &str) -> Value {
    input(kind, name, false, ValueSet::of_types(Types::BOOLEAN))
}

fn random(name: &str) -> Value {
    input(InputKind::Random, name, 0.375, Numbers::range(0.0, 1f64.next_down()).into())
}

fn is(value: &Value, constant: impl Into<Value>) -> Value {
    apply(&operators::STRICT_EQUAL, &[value.clone(), constant.into()])
}

fn not(value: Value) -> Value {
    op!("not", value)
}

fn matches(text: &Value, source: &str) -> Value {
    op!("greaterOrEqual", op!("regexIndex", source, "", text, 0.0), 0.0)
}

fn evaluate(value: &Value, assignment: &Assignment) -> Value {
    match value.as_unknown().map(|unknown| &unknown.term) {
        Some(Term::Input(input)) => {
            let choice = assignment.iter().find(|choice| choice.input.id() == input.id());
            choice.map_or(&input.usual, |choice| &choice.value).clone()
        }
        Some(Term::Apply(operation, arguments)) => operation
            .apply(&arguments.iter().map(|argument| evaluate(argument, assignment)).collect::<Vec<_>>()),
        _ => value.clone(),
    }
}

/// The changed values of the simplest assignment. All that are found must make all conditions true.
#[track_caller]
fn solved(conditions: &[Value]) -> Vec<Value> {
    let assignments = solve(conditions, 3);
    for assignment in &assignments {
        for condition in conditions {
            assert_eq!(evaluate(condition, assignment), true.into(), "under {assignment:?}");
        }
    }
    assignments.first().expect("a solution").iter().map(|choice| choice.value.clone()).collect()
}

/// The only changed value, as text.
#[track_caller]
fn solved_text(conditions: &[Value]) -> String {
    let [value] = &solved(conditions)[..] else { panic!("not exactly one input was changed") };
    value.to_text().expect("a primitive").to_string()
}
