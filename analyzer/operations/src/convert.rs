//! The standard's conversions of primitive constants.

use foreclick_domain::{Reason, Str, Types, Value, ValueSet};
use num_bigint::BigInt;
use num_traits::ToPrimitive;

/// A longer string is opaque, so that a loop that doubles one cannot exhaust memory.
pub(crate) const MAX_STRING_LENGTH: usize = 1 << 24;

pub(crate) fn huge_string() -> Value {
    Value::opaque_in(ValueSet::of_types(Types::STRING), Reason::HugeString)
}

pub(crate) fn concatenate(head: &Str, tail: &Str) -> Value {
    if head.len() + tail.len() > MAX_STRING_LENGTH { huge_string() } else { head.concat(tail).into() }
}

/// WhiteSpace or LineTerminator.
pub(crate) fn is_space(unit: u16) -> bool {
    matches!(
        unit,
        0x09..=0x0d | 0x20 | 0xa0 | 0x1680 | 0x2000..=0x200a | 0x2028 | 0x2029 | 0x202f | 0x205f | 0x3000 | 0xfeff
    )
}

pub(crate) fn trim_start(text: &[u16]) -> &[u16] {
    &text[text.iter().take_while(|&&unit| is_space(unit)).count()..]
}

pub(crate) fn trim_end(text: &[u16]) -> &[u16] {
    &text[..text.len() - text.iter().rev().take_while(|&&unit| is_space(unit)).count()]
}

/// The ASCII characters that `text` starts with.
pub(crate) fn ascii_prefix(text: &[u16]) -> String {
    text.iter().map_while(|&unit| u8::try_from(unit).ok().filter(u8::is_ascii)).map(char::from).collect()
}

fn trimmed_ascii(text: &[u16]) -> Option<String> {
    let text = trim_end(trim_start(text));
    Some(ascii_prefix(text)).filter(|ascii| ascii.len() == text.len())
}

/// ToNumber, or `None` where it throws.
#[inline]
pub(crate) fn to_number(value: &Value) -> Option<f64> {
    Some(match value {
        Value::Number(number) => *number,
        Value::Absent | Value::Undefined(_) => f64::NAN,
        Value::Null(_) => 0.0,
        Value::Bool(flag) => f64::from(*flag),
        Value::String(text) => string_to_number(text),
        Value::Symbol(_) | Value::BigInt(_) | Value::Object(_) | Value::Unknown(_) => return None,
    })
}

/// The length of the longest StrDecimalLiteral that `text` starts with.
pub(crate) fn decimal_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let after_sign = |at: usize| at + usize::from(matches!(bytes.get(at), Some(b'+' | b'-')));
    let after_digits = |at: usize| at + bytes[at..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let start = after_sign(0);
    if bytes[start..].starts_with(b"Infinity") {
        return start + "Infinity".len();
    }
    let point = after_digits(start);
    let end = if bytes.get(point) == Some(&b'.') { after_digits(point + 1) } else { point };
    if point == start && end <= point + 1 {
        return 0;
    }
    if !matches!(bytes.get(end), Some(b'e' | b'E')) {
        return end;
    }
    let exponent = after_sign(end + 1);
    Some(after_digits(exponent)).filter(|&last| last > exponent).unwrap_or(end)
}

fn split_radix(text: &str) -> Option<(&str, u32)> {
    let radix = match text.get(..2)? {
        "0x" | "0X" => 16,
        "0o" | "0O" => 8,
        "0b" | "0B" => 2,
        _ => return None,
    };
    Some((&text[2..], radix))
}

/// Digits alone, with no sign or separator.
pub(crate) fn parse_digits(digits: &str, radix: u32) -> Option<BigInt> {
    let valid = digits.chars().all(|digit| digit.is_digit(radix));
    valid.then(|| BigInt::parse_bytes(digits.as_bytes(), radix))?
}

pub(crate) fn bigint_to_number(number: &BigInt) -> f64 {
    number.to_f64().unwrap_or(f64::NAN)
}

pub(crate) fn string_to_number(text: &[u16]) -> f64 {
    let Some(text) = trimmed_ascii(text) else { return f64::NAN };
    match split_radix(&text) {
        Some((digits, radix)) => parse_digits(digits, radix).as_ref().map_or(f64::NAN, bigint_to_number),
        None if text.is_empty() => 0.0,
        None if decimal_length(&text) == text.len() => text.parse().unwrap_or(f64::NAN),
        None => f64::NAN,
    }
}

pub(crate) fn string_to_bigint(text: &[u16]) -> Option<BigInt> {
    let text = trimmed_ascii(text)?;
    match (split_radix(&text), text.strip_prefix('-')) {
        (Some((digits, radix)), _) => parse_digits(digits, radix),
        (_, Some(digits)) => parse_digits(digits, 10).map(|number| -number),
        _ if text.is_empty() => Some(BigInt::ZERO),
        _ => parse_digits(text.strip_prefix('+').unwrap_or(&text), 10),
    }
}

#[inline]
pub(crate) fn to_int32(number: f64) -> i32 {
    const EXACT: f64 = (1u64 << 62) as f64;
    // NaN, which is also the remainder of an infinity, casts to 0.
    let small = if number.abs() < EXACT { number } else { number % 4_294_967_296.0 };
    small as i64 as i32
}

/// ToIntegerOrInfinity.
pub(crate) fn to_integer(number: f64) -> f64 {
    if number.is_nan() { 0.0 } else { number.trunc() + 0.0 }
}

/// A lone surrogate is a code point of its own.
pub(crate) fn code_points(text: &[u16]) -> impl Iterator<Item = u32> {
    let characters = char::decode_utf16(text.iter().copied());
    characters.map(|character| character.map_or_else(|lone| lone.unpaired_surrogate().into(), u32::from))
}

pub(crate) fn code_point_at(text: &[u16], index: usize) -> Option<u32> {
    code_points(text.get(index..)?).next()
}
