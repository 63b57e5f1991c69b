//! Testing, parsing and writing numbers.

use std::ops::RangeInclusive;

use foreclick_domain::{Lattice, Numbers, Operation, Strings, Types, Value, ValueSet, number_to_string};

use super::{decimal, text};
use crate::arguments::{ArgumentSets, Arguments};
use crate::convert::{ascii_prefix, bigint_to_number, decimal_length, parse_digits, to_int32, trim_start};
use crate::interval::{self, INFINITY, absolute, rising};
use crate::sets::{self, DIGITS, except, hull, may_be, narrow_operand, outcome};

const FINITE: Numbers = Numbers { min: f64::MIN, max: f64::MAX, whole: false, nan: false };
const INTEGERS: Numbers = Numbers { whole: true, ..FINITE };

/// Outside these magnitudes, a number other than zero is written with an exponent.
const POSITIONAL: std::ops::Range<f64> = 1e-6..1e21;

macro_rules! number_test {
    ($name:literal, $numbers:expr) => {
        native!(
            $name,
            |arguments| Some(arguments.value(0).as_number().is_some_and(|x| $numbers.contains(x)).into()),
            |sets| {
                let set = sets.set(0);
                ValueSet::booleans(!set.numbers.meet(&$numbers).is_empty(), !set.leq(&$numbers.into()))
            },
        )
        .refining(|sets, result| {
            if let ([operand], Some(true)) = (sets, outcome(result)) {
                *operand = operand.meet(&$numbers.into());
            }
        })
    };
}

pub(super) const OPERATIONS: &[&Operation] = &[
    &number_test!("isFinite", FINITE),
    &number_test!("isInteger", INTEGERS),
    &native!("number", number, |sets| {
        let bigints = may_be(sets.set(0), Types::BIGINT).then(|| Numbers::integers(-INFINITY, INFINITY));
        sets.numbers(0).join(&bigints.unwrap_or_default()).into()
    })
    .refining(|sets, result| narrow_operand(sets, result.numbers)),
    &native!("parseFloat", |arguments| Some(parse_float(&arguments.text(0)?).into()), parse_float_forward)
        .refining(parse_backward),
    &native!(
        "parseInt",
        |arguments| Some(parse_int(&arguments.text(0)?, to_int32(arguments.number(1)?)).into()),
        parse_int_forward,
    )
    .refining(parse_backward),
    &native!("toFixed", to_fixed, |sets| written(sets.numbers(0), "-.", POSITIONAL.end)),
    &native!("toExponential", to_exponential, |sets| written(sets.numbers(0), "+-.e", INFINITY)),
    &native!("toPrecision", to_precision, |sets| written(sets.numbers(0), "+-.e", INFINITY)),
    &native!("toRadix", to_radix, |_| Strings::spelt_with("0123456789abcdefghijklmnopqrstuvwxyz+-.IN")
        .into()),
];

fn number(arguments: &[Value]) -> Option<Value> {
    match arguments.value(0) {
        Value::BigInt(number) => Some(bigint_to_number(number).into()),
        _ => arguments.number(0).map(Value::Number),
    }
}

fn parse_float(text: &[u16]) -> f64 {
    let text = ascii_prefix(trim_start(text));
    text[..decimal_length(&text)].parse().unwrap_or(f64::NAN)
}

fn parse_int(text: &[u16], radix: i32) -> f64 {
    let text = ascii_prefix(trim_start(text));
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(&text);
    let (rest, radix) = match (unsigned.strip_prefix("0x").or(unsigned.strip_prefix("0X")), radix) {
        (Some(rest), 0 | 16) => (rest, 16),
        (_, 0) => (unsigned, 10),
        (_, 2..=36) => (unsigned, radix as u32),
        _ => return f64::NAN,
    };
    let digits = &rest[..rest.find(|digit: char| !digit.is_digit(radix)).unwrap_or(rest.len())];
    let magnitude = match u64::from_str_radix(digits, radix) {
        Ok(small) => small as f64,
        Err(_) if digits.trim_start_matches('0').len() > f64::MAX_EXP as usize => INFINITY,
        Err(_) => parse_digits(digits, radix).as_ref().map_or(f64::NAN, bigint_to_number),
    };
    if text.starts_with('-') { -magnitude } else { magnitude }
}

/// What a parser of decimals makes of the members other than numbers. It gives one of `any` for an unknown text.
fn parse_others(set: &ValueSet, parse: fn(&[u16]) -> f64, any: Numbers) -> Numbers {
    let texts = sets::to_strings(&except(set, Types::NUMBER));
    match texts.constants() {
        Some(texts) => hull(texts.iter().map(|text| parse(text))),
        None if texts.leq(&Strings::spelt_with(DIGITS)) => sets::strings_to_numbers(&texts),
        None => any,
    }
}

fn parse_float_forward(sets: &[ValueSet]) -> ValueSet {
    parse_others(sets.set(0), parse_float, Numbers::ALL).join(&sets.set(0).numbers).into()
}

fn parse_int_forward(sets: &[ValueSet]) -> ValueSet {
    let any = Numbers::integers(-INFINITY, INFINITY).or_nan(true);
    let others = match interval::constant(interval::to_int32s(sets.numbers(1))) {
        Some(0.0) => parse_others(sets.set(0), |text| parse_int(text, 0), any),
        Some(10.0) => parse_others(sets.set(0), |text| parse_int(text, 10), any),
        _ => return any.into(),
    };
    let numbers = sets.set(0).numbers;
    let magnitudes = absolute(numbers);
    let mut parsed = rising(numbers, f64::trunc, true).or_nan(interval::has_infinity(numbers));
    if (!numbers.whole && magnitudes.min < POSITIONAL.start) || magnitudes.max >= POSITIONAL.end {
        // `parseInt(5e-7)` is 5.
        parsed = parsed.join(&Numbers::integers(if numbers.min < 0.0 { -9.0 } else { 0.0 }, 9.0));
    }
    parsed.join(&others).into()
}

fn parse_backward(sets: &mut [ValueSet], result: &ValueSet) {
    if let (Some(text), false) = (sets.first_mut(), result.numbers.nan) {
        text.strings = text.strings.without(&"".into());
    }
}

fn digit_count(arguments: &[Value], allowed: RangeInclusive<f64>) -> Option<i32> {
    arguments.integer(1).filter(|count| allowed.contains(count)).map(|count| count as i32)
}

/// Writes a number below `limit` in its own way, and any other as usual.
fn write(arguments: &[Value], limit: f64, format: impl FnOnce(f64) -> Option<String>) -> Option<Value> {
    let number = arguments.number(0)?;
    if number.abs() < limit { text(&format(number)?) } else { Some(number_to_string(number).into()) }
}

fn written(numbers: Numbers, marks: &str, limit: f64) -> ValueSet {
    let usual = if numbers.nan || absolute(numbers).max >= limit { "+eNaNInfinity" } else { "" };
    Strings::spelt_with(&[DIGITS, marks, usual].concat()).into()
}

fn to_fixed(arguments: &[Value]) -> Option<Value> {
    write(arguments, POSITIONAL.end, |number| {
        Some(decimal::fixed(number, digit_count(arguments, 0.0..=100.0)?))
    })
}

fn to_exponential(arguments: &[Value]) -> Option<Value> {
    write(arguments, INFINITY, |number| {
        let given = !matches!(arguments.value(1), Value::Undefined(_));
        let decimals = digit_count(arguments, 0.0..=100.0)?;
        Some(decimal::exponential(number, given.then_some(decimals)))
    })
}

fn to_precision(arguments: &[Value]) -> Option<Value> {
    write(arguments, INFINITY, |number| {
        Some(decimal::precision(number, digit_count(arguments, 1.0..=100.0)?))
    })
}

fn to_radix(arguments: &[Value]) -> Option<Value> {
    let radix = digit_count(arguments, 2.0..=36.0)? as u32;
    match arguments.value(0) {
        Value::BigInt(number) => text(&number.to_str_radix(radix)),
        _ => write(arguments, if radix == 10 { 0.0 } else { INFINITY }, |number| {
            Some(decimal::in_radix(number, radix))
        }),
    }
}
