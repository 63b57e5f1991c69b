//! Making a string from another, or from numbers.

use foreclick_domain::{Lattice, Numbers, Operation, Str, Strings, Types, Value, ValueSet};
use unicode_normalization::UnicodeNormalization;

use super::collation;
use crate::arguments::{ArgumentSets, Arguments};
use crate::convert::{MAX_STRING_LENGTH, huge_string, to_int32};
use crate::interval::{self, INFINITY};
use crate::natives::{any_boolean, any_string, or_types, text, units};
use crate::sets::{alphabet, lengths, with_lengths};

/// A change of case turns one code unit into at most this many.
const MAX_CASE_GROWTH: f64 = 3.0;

const CODE_POINTS: Numbers = Numbers { min: 0.0, max: char::MAX as u32 as f64, whole: true, nan: false };

macro_rules! case {
    ($name:literal, $convert:expr, $removed:expr) => {
        native!($name, |arguments| Some(map_runs(&arguments.text(0)?, $convert)), |sets| case_forward(
            sets, $removed
        ))
        .refining(case_backward)
    };
}

pub(in crate::natives) const OPERATIONS: &[&Operation] = &[
    &case!("toLowerCase", str::to_lowercase, char::is_ascii_uppercase),
    &case!("toUpperCase", str::to_uppercase, char::is_ascii_lowercase),
    &native!("normalize", normalize, any_string),
    &native!(
        "isWellFormed",
        |arguments| Some(String::from_utf16(&arguments.text(0)?).is_ok().into()),
        any_boolean
    ),
    &native!("toWellFormed", |arguments| text(&arguments.text(0)?.to_string()), |sets| {
        with_lengths(lengths(&sets.strings(0))).into()
    }),
    &native!(
        "localeCompare",
        |arguments| Some(collation::compare(&arguments.text(0)?, &arguments.text(1)?)),
        |_| { collation::ORDERS.into() }
    ),
    &native!("padStart", |arguments| pad(arguments, |text, padding| padding.concat(text)), pad_forward),
    &native!("padEnd", |arguments| pad(arguments, Str::concat), pad_forward),
    &native!("repeat", repeat, |sets| {
        let texts = sets.strings(0);
        let counts = sets.integers(1).meet(&Numbers::range(0.0, f64::MAX));
        alphabet(&texts).meet(&with_lengths(interval::multiply(lengths(&texts), counts))).into()
    }),
    &native!("fromCharCode", |arguments| Some(units(&[to_int32(arguments.number(0)?) as u16])), |sets| {
        let codes = sets.integers(0);
        let characters = if codes.leq(&Numbers::integers(0.0, 127.0)) {
            Strings::among((codes.min as u16..=codes.max as u16).map(|unit| vec![unit].into()))
        } else {
            Strings::with_length(1, 1)
        };
        characters.into()
    }),
    &native!("fromCodePoint", from_code_point, |sets| {
        let valid = sets.numbers(0).leq(&CODE_POINTS);
        or_types(Strings::with_length(1, 2), if valid { Types::empty() } else { Types::NULL })
    }),
];

/// Converts the runs of well-formed text, and keeps the lone surrogates between them.
fn map_runs(text: &[u16], convert: impl Fn(&str) -> String) -> Value {
    let mut result = Vec::with_capacity(text.len());
    let mut run = String::new();
    for character in char::decode_utf16(text.iter().copied()) {
        match character {
            Ok(character) => run.push(character),
            Err(lone) => {
                result.extend(convert(&std::mem::take(&mut run)).encode_utf16());
                result.push(lone.unpaired_surrogate());
            }
        }
    }
    result.extend(convert(&run).encode_utf16());
    Value::String(result.into())
}

fn case_forward(sets: &[ValueSet], removed: fn(&char) -> bool) -> ValueSet {
    let kept: String = ('\0'..='\x7f').filter(|character| !removed(character)).collect();
    let grown = interval::multiply(lengths(&sets.strings(0)), Numbers::range(1.0, MAX_CASE_GROWTH));
    Strings::spelt_with(&kept).join(&Strings::of(&"".into())).meet(&with_lengths(grown)).into()
}

fn case_backward(sets: &mut [ValueSet], result: &ValueSet) {
    let after = lengths(&result.strings);
    if let [text] = sets {
        text.strings =
            text.strings.meet(&with_lengths(Numbers::range(after.min / MAX_CASE_GROWTH, after.max)));
    }
}

fn normalize(arguments: &[Value]) -> Option<Value> {
    let convert: fn(&str) -> String = match arguments.text(1)?.to_string().as_str() {
        "NFC" => |run| run.nfc().collect(),
        "NFD" => |run| run.nfd().collect(),
        "NFKC" => |run| run.nfkc().collect(),
        "NFKD" => |run| run.nfkd().collect(),
        _ => return None,
    };
    Some(map_runs(&arguments.text(0)?, convert))
}

fn pad(arguments: &[Value], join: fn(&Str, &Str) -> Str) -> Option<Value> {
    let (text, length, filler) = (arguments.text(0)?, arguments.integer(1)? as usize, arguments.text(2)?);
    if length > MAX_STRING_LENGTH && !filler.is_empty() {
        return Some(huge_string());
    }
    let padding: Vec<u16> = filler.iter().copied().cycle().take(length.saturating_sub(text.len())).collect();
    Some(join(&text, &padding.into()).into())
}

fn pad_forward(sets: &[ValueSet]) -> ValueSet {
    let (texts, targets, fillers) = (sets.strings(0), sets.integers(1), sets.strings(2));
    let before = lengths(&texts);
    let least = if fillers.contains(&"".into()) { before.min } else { before.min.max(targets.min) };
    let padded = texts.concat(&alphabet(&fillers));
    padded.meet(&with_lengths(Numbers::range(least, before.max.max(targets.max)))).into()
}

fn repeat(arguments: &[Value]) -> Option<Value> {
    let (text, count) =
        (arguments.text(0)?, arguments.integer(1).filter(|count| (0.0..INFINITY).contains(count))?);
    Some(match text.len() as f64 * count {
        0.0 => "".into(),
        length if length > MAX_STRING_LENGTH as f64 => huge_string(),
        _ => Value::String(text.repeat(count as usize).into()),
    })
}

fn from_code_point(arguments: &[Value]) -> Option<Value> {
    let point = arguments.number(0)?;
    Some(match char::from_u32(point as u32) {
        _ if !CODE_POINTS.contains(point) => Value::NULL,
        Some(character) => units(character.encode_utf16(&mut [0; 2])),
        None => units(&[point as u16]),
    })
}
