//! Taking characters and pieces out of a string.

use foreclick_domain::{Lattice, Numbers, Operation, Strings, Types, Value, ValueSet};

use crate::arguments::{ArgumentSets, Arguments};
use crate::convert::{code_point_at, trim_end, trim_start};
use crate::interval::{self, INFINITY, constant};
use crate::natives::{or_types, units};
use crate::operators::CHARACTER_AT;
use crate::sets::{hull, lengths, may_be, narrow_to_wholes, pieces, with_lengths};

/// The start and end of a piece, from the string's length and two arguments.
type Span = fn(f64, f64, f64) -> (f64, f64);

macro_rules! piece {
    ($name:literal, $span:expr) => {
        native!($name, |arguments| piece(arguments, $span), |sets| piece_forward(sets, $span))
            .refining(narrow_to_wholes)
    };
}

macro_rules! trimming {
    ($name:literal, $trim:expr) => {
        native!($name, |arguments| Some(units($trim(&arguments.text(0)?))), |sets| pieces(&sets.strings(0))
            .into())
        .refining(narrow_to_wholes)
    };
}

pub(in crate::natives) const OPERATIONS: &[&Operation] = &[
    &native!("at", at, |sets| {
        let (texts, indexes) = (sets.strings(0), sets.integers(1));
        let shortest = lengths(&texts).min;
        let in_range = indexes.leq(&Numbers::integers(-shortest, shortest - 1.0));
        let characters = pieces(&texts).meet(&Strings::with_length(1, 1));
        or_types(characters, if in_range { Types::empty() } else { Types::UNDEFINED })
    }),
    &native!("charAt", |arguments| Some(units(unit_at(arguments)?.as_slice())), |sets| {
        let characters = characters(sets);
        let missing = may_be(&characters, Types::UNDEFINED).then(|| Strings::of(&"".into()));
        characters.strings.join(&missing.unwrap_or_default()).into()
    })
    .refining(|sets, result| {
        narrow_to_wholes(sets, result);
        narrow_to_index_in_range(sets, !result.strings.contains(&"".into()));
    }),
    &native!(
        "charCodeAt",
        |arguments| Some(unit_at(arguments)?.map_or(f64::NAN, f64::from).into()),
        |sets| {
            let characters = characters(sets);
            let codes = match characters.strings.constants() {
                Some(characters) => hull(characters.iter().map(|character| character[0].into())),
                None => Numbers::integers(0.0, u16::MAX.into()),
            };
            codes.or_nan(may_be(&characters, Types::UNDEFINED)).into()
        }
    )
    .refining(|sets, result| narrow_to_index_in_range(sets, !result.numbers.nan)),
    &native!("codePointAt", code_point, |sets| {
        or_types(
            Numbers::integers(0.0, u32::from(char::MAX).into()),
            characters(sets).types() & Types::UNDEFINED,
        )
    }),
    &piece!("slice", |length, start, end| (relative(start, length), relative(end, length))),
    &piece!("substring", |length, start, end| (
        start.min(end).clamp(0.0, length),
        start.max(end).clamp(0.0, length)
    )),
    &piece!("substr", |length, start, count| {
        let start = relative(start, length);
        (start, (start + count).clamp(0.0, length))
    }),
    &trimming!("trim", |text| trim_end(trim_start(text))),
    &trimming!("trimStart", trim_start),
    &trimming!("trimEnd", trim_end),
];

fn get(text: &[u16], index: f64) -> Option<u16> {
    text.get(index as usize).copied().filter(|_| index >= 0.0)
}

fn unit_at(arguments: &[Value]) -> Option<Option<u16>> {
    Some(get(&arguments.text(0)?, arguments.integer(1)?))
}

fn at(arguments: &[Value]) -> Option<Value> {
    let (text, index) = (arguments.text(0)?, arguments.integer(1)?);
    let index = if index < 0.0 { index + text.len() as f64 } else { index };
    Some(get(&text, index).map_or(Value::UNDEFINED, |unit| units(&[unit])))
}

fn code_point(arguments: &[Value]) -> Option<Value> {
    let (text, index) = (arguments.text(0)?, arguments.integer(1)?);
    let point = code_point_at(&text, index as usize).filter(|_| index >= 0.0);
    Some(point.map_or(Value::UNDEFINED, |point| f64::from(point).into()))
}

/// The set of `text[index]`.
fn characters(sets: &[ValueSet]) -> ValueSet {
    (CHARACTER_AT.forward)(&[sets.strings(0).into(), sets.integers(1).into()])
}

fn narrow_to_index_in_range(sets: &mut [ValueSet], in_range: bool) {
    let least = interval::add(sets.integers(1), Numbers::range(1.0, INFINITY));
    if let (Some(text), true) = (sets.first_mut(), in_range) {
        text.strings = text.strings.meet(&with_lengths(least));
    }
}

fn relative(index: f64, length: f64) -> f64 {
    if index < 0.0 { (index + length).max(0.0) } else { index.min(length) }
}

fn piece(arguments: &[Value], span: Span) -> Option<Value> {
    let text = arguments.text(0)?;
    let (start, end) = span(text.len() as f64, arguments.integer(1)?, arguments.integer(2)?);
    Some(units(text.get(start as usize..end as usize).unwrap_or_default()))
}

fn piece_forward(sets: &[ValueSet], span: Span) -> ValueSet {
    let texts = sets.strings(0);
    let (Some(a), Some(b)) = (constant(sets.integers(1)), constant(sets.integers(2))) else {
        return pieces(&texts).into();
    };
    // The piece's length is linear in the string's between these turning points.
    let all = lengths(&texts);
    let turns = [all.min, all.max, a.abs(), b.abs(), a.abs() + b.abs()]
        .into_iter()
        .filter(|&turn| all.contains(turn));
    let reached = hull(turns.map(|length| span(length, a, b)).map(|(start, end)| (end - start).max(0.0)));
    pieces(&texts).meet(&with_lengths(reached)).into()
}
