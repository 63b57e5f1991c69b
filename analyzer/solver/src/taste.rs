//! Which values people find simple, and which are of one kind.

use foreclick_domain::{InputKind, Value, mix, number_to_string};

use crate::machine::number;
use crate::problem::Variable;

/// To leave an input alone is simpler than any value for it.
const CHANGE: u64 = 1 << 20;

const HOUR: f64 = 3_600_000.0;

pub fn cost(variable: &Variable, value: &Value) -> u64 {
    let input = &variable.input;
    if *value == input.usual {
        return 0;
    }
    let oddness = match (value, input.usual.as_number()) {
        (Value::String(text), _) => text.iter().map(|&unit| character_cost(unit)).sum(),
        (Value::Number(time), Some(now)) if input.kind == InputKind::Clock => {
            // A page may hold times of its own, which a clock that goes back would contradict.
            (((time - now).abs() / HOUR).ln_1p() * 8.0) as u64 + if *time < now { 200 } else { 0 }
        }
        (Value::Number(number), _) => number_to_string(*number).len() as u64,
        _ => 1,
    };
    CHANGE + oddness.min(CHANGE / 2)
}

fn character_cost(unit: u16) -> u64 {
    match u8::try_from(unit) {
        Ok(b'a'..=b'z' | b'0'..=b'9') => 4,
        Ok(b'A'..=b'Z' | b'-' | b'.') => 5,
        Ok(b' '..=b'~') => 7,
        Ok(0..32) => 40,
        _ => 16,
    }
}

/// A hash that values share if code is likely to treat them alike.
pub fn kind(value: &Value) -> u64 {
    let detail = match value {
        Value::Number(number) => number_kind(*number),
        Value::String(text) => match number(value) {
            _ if text.is_empty() => 20,
            _ if text.iter().all(|&unit| unit <= 32) => 21,
            Some(number) => number_kind(number),
            None if text.len() > 30 => 22,
            None if text.iter().any(|&unit| unit > 127) => 23,
            None if text.iter().all(|&unit| (unit as u8).is_ascii_alphanumeric()) => 24,
            None => 25,
        },
        Value::Object(address) => address.bits(),
        _ => 0,
    };
    mix(value.types().bits().into(), detail)
}

/// Like [`kind`], but tells apart what an input of its kind has few of, and marks the ends of its range.
pub fn input_kind(variable: &Variable, value: &Value) -> u64 {
    let range = variable.domain.numbers;
    match (variable.input.kind, value) {
        (InputKind::Text | InputKind::Dialog | InputKind::Parameter | InputKind::Reopened, _) => kind(value),
        (InputKind::Query | InputKind::Fragment, Value::String(text)) if !text.is_empty() => {
            kind(&Value::String(text[1..].into()))
        }
        (InputKind::Key, Value::String(key)) if key.len() == 1 => kind(value),
        (InputKind::Clock, Value::Number(time)) => (time / (24.0 * HOUR)) as u64 % 7,
        (InputKind::Random, Value::Number(number)) => {
            u64::from(*number <= range.min) + 2 * u64::from(*number > range.max - 1e-5)
        }
        _ => value.fingerprint(),
    }
}

fn number_kind(number: f64) -> u64 {
    match number {
        0.0 => 1,
        _ if number.is_nan() => 2,
        ..0.0 => 3,
        1e9.. => 4,
        _ if number.fract() != 0.0 => 5,
        _ => 6,
    }
}
