//! ToNumber, ToNumeric and ToString.

use foreclick_domain::{Operation, Value};

use super::numeric::{or_bigints, unary};
use crate::arguments::{ArgumentSets, Arguments};
use crate::convert::to_number;
use crate::sets::{narrow_as_string, narrow_operand};

pub static TO_NUMBER: Operation = Operation::new(
    "toNumber",
    |arguments| to_number(arguments.value(0)).map_or(Value::Absent, Value::Number),
    |sets| sets.numbers(0).into(),
)
.refining(|sets, result| narrow_operand(sets, result.numbers));

pub static TO_NUMERIC: Operation = Operation::new(
    "toNumeric",
    |arguments| unary(arguments, |number| number, Clone::clone),
    |sets| or_bigints(sets.numbers(0), sets),
)
.refining(|sets, result| narrow_operand(sets, result.numbers));

pub static TO_STRING: Operation = Operation::new(
    "toString",
    |arguments| arguments.value(0).to_text().map_or(Value::Absent, Value::String),
    |sets| sets.strings(0).into(),
)
.refining(|sets, result| {
    if let [operand] = sets {
        narrow_as_string(operand, &result.strings);
    }
});
