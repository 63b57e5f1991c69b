//! Looking for one string in another, and replacing or splitting at it.

use foreclick_domain::{Data, Lattice, Numbers, Operation, Query, Value, ValueSet};

use crate::arguments::{ArgumentSets, Arguments};
use crate::interval::INFINITY;
use crate::natives::replacement::{Found, replace};
use crate::natives::{any_string, units};
use crate::sets::{containing, lengths, outcome, pieces, with_lengths};

macro_rules! containment {
    ($name:literal, $holds:expr) => {
        native!($name, |arguments| test(arguments, $holds), |sets| ValueSet::booleans(
            may_contain(sets),
            true
        ))
        .refining(|sets, result| narrow_to_containing(sets, outcome(result) == Some(true)))
    };
}

pub(in crate::natives) const OPERATIONS: &[&Operation] = &[
    &native!("indexOf", index_of, |sets| index_forward(sets, sets.integers(2).max <= 0.0))
        .refining(index_backward),
    &native!("lastIndexOf", last_index_of, |sets| index_forward(sets, sets.numbers(2).min == INFINITY))
        .refining(index_backward),
    &containment!("includes", |text, part, from| find(text, part, from).is_some()),
    &containment!("startsWith", |text, part, start| text[start..].starts_with(part)),
    &containment!("endsWith", |text, part, end| text[..end].ends_with(part)),
    &native!("replace", |arguments| replace_first(arguments, 1), any_string),
    &native!("replaceAll", |arguments| replace_first(arguments, usize::MAX), any_string),
    &native!(
        "splitCount",
        |arguments| Some(split(&arguments.text(0)?, &arguments.text(1)?).len().into()),
        |sets| {
            let (text, separator) = (lengths(&sets.strings(0)), lengths(&sets.strings(1)));
            let least =
                if separator.min == 0.0 { text.min.min(1.0) } else { 1.0 + f64::from(must_contain(sets)) };
            Numbers::integers(least, if may_contain(sets) { text.max + 1.0 } else { 1.0 }).into()
        }
    )
    .refining(|sets, result| narrow_to_containing(sets, result.numbers.min > 1.0)),
    &native!(
        "splitPart",
        |arguments| {
            let text = arguments.text(0)?;
            let parts = split(&text, &arguments.text(1)?);
            Some(units(parts.get(arguments.integer(2)? as usize).copied().unwrap_or_default()))
        },
        |sets| pieces(&sets.strings(0)).into(),
    ),
];

pub(in crate::natives) const SPLIT_PARTS: Query =
    query!("splitParts", "the parts of an unknown string", |arguments| {
        let text = arguments.text(0)?;
        Some(Data::Array(
            split(&text, &arguments.text(1)?).into_iter().map(|part| units(part).into()).collect(),
        ))
    });

fn find(text: &[u16], part: &[u16], from: usize) -> Option<usize> {
    (from..=text.len().checked_sub(part.len())?).find(|&start| is_at(text, part, start))
}

fn is_at(text: &[u16], part: &[u16], start: usize) -> bool {
    // Most places fail at the first unit, without a call.
    part.first().is_none_or(|&first| text[start] == first && text[start..].starts_with(part))
}

/// The starts of the occurrences that do not overlap.
fn occurrences(text: &[u16], part: &[u16]) -> impl Iterator<Item = usize> {
    std::iter::successors(find(text, part, 0), |start| find(text, part, start + part.len().max(1)))
}

fn position(found: Option<usize>) -> Value {
    found.map_or(Value::Number(-1.0), Value::from)
}

fn index_of(arguments: &[Value]) -> Option<Value> {
    let text = arguments.text(0)?;
    Some(position(find(&text, &arguments.text(1)?, (arguments.integer(2)? as usize).min(text.len()))))
}

fn last_index_of(arguments: &[Value]) -> Option<Value> {
    let (text, part, from) = (arguments.text(0)?, arguments.text(1)?, arguments.number(2)?);
    // `f64::min` takes NaN for the end.
    let last = text.len().checked_sub(part.len()).map(|last| from.min(last as f64) as usize);
    Some(position(last.and_then(|last| (0..=last).rfind(|&start| is_at(&text, &part, start)))))
}

fn test(arguments: &[Value], holds: impl FnOnce(&[u16], &[u16], usize) -> bool) -> Option<Value> {
    let text = arguments.text(0)?;
    Some(holds(&text, &arguments.text(1)?, (arguments.integer(2)? as usize).min(text.len())).into())
}

fn may_contain(sets: &[ValueSet]) -> bool {
    !sets.strings(0).meet(&containing(&sets.strings(1))).is_empty()
}

/// A set knows which ASCII characters all its members have, but not in which order.
fn must_contain(sets: &[ValueSet]) -> bool {
    let parts = sets.strings(1);
    matches!(parts.constants(), Some([part]) if matches!(**part, [0..127]))
        && sets.strings(0).leq(&containing(&parts))
}

fn narrow_to_containing(sets: &mut [ValueSet], contains: bool) {
    let (texts, parts) = (sets.strings(0), sets.strings(1));
    if let ([text, part, ..], true) = (sets, contains) {
        text.strings = text.strings.meet(&containing(&parts));
        part.strings = part.strings.meet(&pieces(&texts));
    }
}

fn index_forward(sets: &[ValueSet], searches_all: bool) -> ValueSet {
    let last = lengths(&sets.strings(0)).max - lengths(&sets.strings(1)).min;
    let found = may_contain(sets).then(|| Numbers::integers(0.0, last));
    let found = found.unwrap_or_default();
    if searches_all && must_contain(sets) { found } else { found.join(&Numbers::of(-1.0)) }.into()
}

fn index_backward(sets: &mut [ValueSet], result: &ValueSet) {
    let found = result.numbers.min >= 0.0;
    narrow_to_containing(sets, found);
    let long_enough =
        with_lengths(Numbers::range(result.numbers.min + lengths(&sets.strings(1)).min, INFINITY));
    if let (Some(text), true) = (sets.first_mut(), found) {
        text.strings = text.strings.meet(&long_enough);
    }
}

fn replace_first(arguments: &[Value], count: usize) -> Option<Value> {
    let (text, part) = (arguments.text(0)?, arguments.text(1)?);
    let found = |start| Found { whole: start..start + part.len(), groups: Vec::new() };
    let matches: Vec<Found> = occurrences(&text, &part).take(count).map(found).collect();
    Some(replace(&text, &matches, &[], &arguments.text(2)?))
}

fn split<'a>(text: &'a [u16], separator: &[u16]) -> Vec<&'a [u16]> {
    if separator.is_empty() {
        return text.chunks(1).collect();
    }
    let mut start = 0;
    let ends = occurrences(text, separator).chain([text.len()]);
    ends.map(|end| &text[std::mem::replace(&mut start, end + separator.len())..end]).collect()
}
