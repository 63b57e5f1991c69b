//! Identities that hold between values, which their sets alone do not show.

use foreclick_domain::{Operation, Types, Value};

use crate::operators::{IS_NAN, NOT};

/// [`Operation::apply`], which also knows that `x === x`, and that `"" + text` is `text` itself. Tests of
/// the result then narrow the operand, and terms stay short.
#[inline]
pub fn apply(operation: &'static Operation, arguments: &[Value]) -> Value {
    if arguments.iter().all(Value::is_known) {
        return (operation.concrete)(arguments);
    }
    simplified(operation.name, arguments).unwrap_or_else(|| operation.apply(arguments))
}

fn simplified(name: &str, arguments: &[Value]) -> Option<Value> {
    let is = |value: &Value, types: Types| types.contains(value.types());
    let is_whole =
        |value: &Value| is(value, Types::NUMBER) && value.set().numbers.whole && !value.set().numbers.nan;
    let is_empty = |value: &Value| value.as_string().is_some_and(|text| text.is_empty());
    Some(match (name, arguments) {
        ("sameValue", [a, b]) if a == b => true.into(),
        ("strictEqual" | "equal", [a, b]) if a == b => NOT.apply(&[IS_NAN.apply(&arguments[..1])]),
        ("toString", [text]) if is(text, Types::STRING) => text.clone(),
        ("toNumber" | "toNumeric" | "number", [number]) if is(number, Types::NUMBER) => number.clone(),
        ("truthy" | "and" | "or", [flag]) if is(flag, Types::BOOLEAN) => flag.clone(),
        ("floor" | "ceil" | "round" | "trunc" | "toInteger", [number]) if is_whole(number) => number.clone(),
        ("add", [empty, text] | [text, empty]) if is_empty(empty) && is(text, Types::STRING) => text.clone(),
        _ => return None,
    })
}
