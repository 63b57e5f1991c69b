//! Percent-encoding and base 64. A function gives null where the built-in throws.

use base64::Engine;
use base64::alphabet;
use base64::engine::GeneralPurpose;
use base64::engine::general_purpose::{NO_PAD, STANDARD};
use foreclick_domain::{Operation, Strings, Types, Value, ValueSet};

use super::{any_string, or_types, text, units};
use crate::arguments::{ArgumentSets, Arguments};
use crate::convert::{MAX_STRING_LENGTH, huge_string};
use crate::sets::containing;

const URI_MARKS: &str = "-_.!~*'()";
const URI_RESERVED: &str = ";/?:@&=+$,#";
const PERCENT: u16 = b'%' as u16;

pub(super) const OPERATIONS: &[&Operation] = &[
    &native!("encodeURI", |arguments| encode(arguments, URI_RESERVED), string_or_null),
    &native!("encodeURIComponent", |arguments| encode(arguments, ""), string_or_null),
    &native!("decodeURI", |arguments| Some(decode(&arguments.text(0)?, URI_RESERVED).into()), decode_forward),
    &native!("decodeURIComponent", |arguments| Some(decode(&arguments.text(0)?, "").into()), decode_forward),
    &native!("escape", escape, any_string),
    &native!("unescape", |arguments| Some(units(&unescape(&arguments.text(0)?))), any_string),
    &native!("btoa", |arguments| Some(to_base64(&arguments.text(0)?).into()), string_or_null),
    &native!("atob", |arguments| Some(from_base64(&arguments.text(0)?).into()), string_or_null),
];

fn string_or_null(_: &[ValueSet]) -> ValueSet {
    or_types(Strings::ALL, Types::NULL)
}

fn decode_forward(sets: &[ValueSet]) -> ValueSet {
    let texts = sets.strings(0);
    let escaped = !texts.meet(&containing(&Strings::of(&"%".into()))).is_empty();
    if escaped { string_or_null(sets) } else { texts.into() }
}

fn encode(arguments: &[Value], kept: &str) -> Option<Value> {
    let Ok(plain) = String::from_utf16(&arguments.text(0)?) else { return Some(Value::NULL) };
    if plain.len() > MAX_STRING_LENGTH / 3 {
        return Some(huge_string());
    }
    let mut encoded = String::new();
    for byte in plain.bytes() {
        let character = char::from(byte);
        if byte.is_ascii_alphanumeric() || URI_MARKS.contains(character) || kept.contains(character) {
            encoded.push(character);
        } else {
            encoded += &format!("%{byte:02X}");
        }
    }
    text(&encoded)
}

/// The number that `count` hexadecimal digits at `start` spell.
pub(super) fn hexadecimal(text: &[u16], start: usize, count: usize) -> Option<u16> {
    let mut digits = text.get(start..start + count)?.iter();
    digits.try_fold(0, |number, &unit| Some(number * 16 + char::from_u32(unit.into())?.to_digit(16)? as u16))
}

fn decode(mut rest: &[u16], kept: &str) -> Option<Value> {
    let mut decoded = Vec::new();
    while let Some(&unit) = rest.first() {
        if unit != PERCENT {
            decoded.push(unit);
            rest = &rest[1..];
            continue;
        }
        let byte = |index: usize| {
            hexadecimal(rest, index * 3 + 1, 2).filter(|_| rest[index * 3] == PERCENT).map(|byte| byte as u8)
        };
        let count = (byte(0)?.leading_ones() as usize).max(1);
        let character = String::from_utf8((0..count).map(byte).collect::<Option<_>>()?).ok()?;
        let (escapes, after) = rest.split_at(count * 3);
        if kept.contains(&character) {
            decoded.extend(escapes);
        } else {
            decoded.extend(character.encode_utf16());
        }
        rest = after;
    }
    Some(units(&decoded))
}

fn escape(arguments: &[Value]) -> Option<Value> {
    let plain = arguments.text(0)?;
    if plain.len() > MAX_STRING_LENGTH / 6 {
        return Some(huge_string());
    }
    let escaped = plain.iter().map(|&unit| match u8::try_from(unit) {
        Ok(byte) if byte.is_ascii_alphanumeric() || b"@*_+-./".contains(&byte) => {
            char::from(byte).to_string()
        }
        Ok(byte) => format!("%{byte:02X}"),
        Err(_) => format!("%u{unit:04X}"),
    });
    text(&escaped.collect::<String>())
}

fn unescape(mut rest: &[u16]) -> Vec<u16> {
    let mut plain = Vec::new();
    while let Some(&first) = rest.first() {
        let (start, count) = if rest.get(1) == Some(&b'u'.into()) { (2, 4) } else { (1, 2) };
        let escaped = hexadecimal(rest, start, count).filter(|_| first == PERCENT);
        plain.push(escaped.unwrap_or(first));
        rest = &rest[escaped.map_or(1, |_| start + count)..];
    }
    plain
}

fn to_base64(text: &[u16]) -> Option<Value> {
    let bytes: Vec<u8> = text.iter().map(|&unit| unit.try_into().ok()).collect::<Option<_>>()?;
    if bytes.len() > MAX_STRING_LENGTH / 2 {
        return Some(huge_string());
    }
    Some(STANDARD.encode(bytes).as_str().into())
}

/// The "forgiving-base64 decode" of the Infra standard.
fn from_base64(text: &[u16]) -> Option<Value> {
    let mut digits: Vec<u8> = text.iter().map(|&unit| unit.try_into().ok()).collect::<Option<_>>()?;
    digits.retain(|digit| !digit.is_ascii_whitespace());
    if digits.len().is_multiple_of(4) && digits.pop_if(|last| *last == b'=').is_some() {
        digits.pop_if(|last| *last == b'=');
    }
    let engine = GeneralPurpose::new(&alphabet::STANDARD, NO_PAD.with_decode_allow_trailing_bits(true));
    Some(units(&Vec::from_iter(engine.decode(digits).ok()?.into_iter().map(u16::from))))
}
