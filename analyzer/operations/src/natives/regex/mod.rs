//! Regular expressions. Each function takes the pattern's source and flags first, and then the text.

mod pattern;
mod shape;

use std::ops::Range;
use std::sync::Arc;

use foreclick_domain::{Data, Numbers, Operation, Query, Reason, Str, Strings, Types, Value, ValueSet};

use super::replacement::{Found, replace};
use super::{any_boolean, any_string, or_types, units};
use crate::arguments::{ArgumentSets, Arguments};
use crate::interval::{INFINITY, constant};
use crate::sets::{DIGITS, alphabet, lengths, pieces, with_lengths};
use pattern::{Pattern, Runaway};
use shape::Group;

/// An operation whose result is opaque, within its forward set, if the search cannot be made.
macro_rules! search {
    ($name:literal, $concrete:expr, $forward:expr $(,)?) => {
        native!($name, |arguments| or_opaque(arguments, $concrete, $forward), $forward)
    };
}

pub(super) const OPERATIONS: &[&Operation] = &[
    &native!("isRegex", |arguments| Some(pattern(arguments).is_some().into()), any_boolean),
    &native!("regexSource", |arguments| Some(shown_source(&arguments.text(0)?)), |_| {
        Strings::with_length(1, u32::MAX).into()
    }),
    &native!(
        "regexGroupCount",
        |arguments| Some((pattern(arguments)?.shape.groups.len() - 1).into()),
        |_| { Numbers::integers(0.0, u16::MAX.into()).into() }
    ),
    &search!(
        "regexIndex",
        |arguments| Some(
            find(arguments)?.map(|found| found.map_or((-1.0).into(), |found| found.whole.start.into()))
        ),
        |sets| Numbers::integers(-1.0, (lengths(&sets.strings(2)).max - shortest_match(sets)).max(-1.0))
            .into(),
    )
    .refining(|sets, result| {
        let least = result.numbers.min + shortest_match(sets);
        if let (Some(text), true) = (sets.get_mut(2), result.numbers.min >= 0.0) {
            text.strings = text.strings.meet(&with_lengths(Numbers::range(least, INFINITY)));
        }
    }),
    &search!(
        "regexEnd",
        |arguments| Some(find(arguments)?.transpose()?.map(|found| found.whole.end.into())),
        |sets| Numbers::integers(shortest_match(sets), lengths(&sets.strings(2)).max).into(),
    ),
    &search!(
        "regexGroup",
        |arguments| {
            let (text, number) = (arguments.text(2)?, arguments.integer(4)? as usize);
            Some(find(arguments)?.transpose()?.map(|found| captured(&text, found.group(number))))
        },
        group_forward,
    ),
    &search!("regexReplace", replace_matches, any_string),
    &search!(
        "regexMatchCount",
        |arguments| Some(matches(arguments)?.map(|parts| parts.len().into())),
        |sets| { Numbers::integers(0.0, lengths(&sets.strings(2)).max + 1.0).into() }
    ),
    &search!("regexMatchPart", |arguments| part(arguments, matches), |sets| pieces(&sets.strings(2)).into()),
    &search!(
        "regexSplitCount",
        |arguments| Some(split(arguments)?.map(|parts| parts.len().into())),
        |sets| { Numbers::integers(shortest_match(sets).min(1.0), INFINITY).into() }
    ),
    &search!("regexSplitPart", |arguments| part(arguments, split), |sets| {
        let all_defined = known_pattern(sets)
            .is_some_and(|pattern| !pattern.shape.groups.iter().any(|group| group.optional));
        or_types(pieces(&sets.strings(2)), if all_defined { Types::empty() } else { Types::UNDEFINED })
    }),
];

pub(super) const GROUPS: Query = query!("regexGroups", "an unknown match", |arguments| {
    let text = arguments.text(2)?;
    let Some(found) = find(arguments)?.ok()? else { return Some(Value::NULL.into()) };
    Some(list((0..=found.groups.len()).map(|number| captured(&text, found.group(number)))))
});

pub(super) const SPANS: Query = query!("regexSpans", "an unknown match", |arguments| {
    let found = find(arguments)?.ok()??;
    let span = |number| match found.group(number) {
        Some(range) => list([range.start.into(), range.end.into()]),
        None => Value::UNDEFINED.into(),
    };
    Some(Data::Array((0..=found.groups.len()).map(span).collect()))
});

pub(super) const GROUP_NAMES: Query = query!("regexGroupNames", "an unknown pattern", |arguments| {
    let groups = &pattern(arguments)?.shape.groups;
    if groups.iter().all(|group| group.name.is_none()) {
        return Some(Value::NULL.into());
    }
    Some(list(groups.iter().map(|group| group.name.clone().map_or(Value::UNDEFINED, Value::String))))
});

pub(super) const MATCH_PARTS: Query =
    query!("regexMatchParts", "an unknown match", |arguments| matches(arguments)?.ok().map(list));

pub(super) const SPLIT_PARTS: Query =
    query!("regexSplitParts", "an unknown match", |arguments| split(arguments)?.ok().map(list));

/// `None` if the arguments are not valid.
type Searched<T> = Option<Result<T, Runaway>>;

fn or_opaque(
    arguments: &[Value],
    concrete: impl FnOnce(&[Value]) -> Searched<Value>,
    forward: fn(&[ValueSet]) -> ValueSet,
) -> Option<Value> {
    let reason = match concrete(arguments) {
        Some(Ok(result)) => return Some(result),
        Some(Err(Runaway)) => Reason::RunawayPattern,
        // The browser has accepted a literal that the engine here does not.
        None if pattern(arguments).is_none() => Reason::UnsupportedPattern,
        None => return None,
    };
    let sets: Vec<ValueSet> = arguments.iter().map(Value::set).collect();
    Some(Value::opaque_in(forward(&sets), reason))
}

fn list(values: impl IntoIterator<Item = Value>) -> Data {
    Data::Array(values.into_iter().map(Data::Value).collect())
}

fn pattern(arguments: &[Value]) -> Option<Arc<Pattern>> {
    Pattern::get(arguments.text(0)?, arguments.text(1)?)
}

fn known_pattern(sets: &[ValueSet]) -> Option<Arc<Pattern>> {
    pattern(&[sets.set(0).constant()?, sets.set(1).constant()?])
}

fn shortest_match(sets: &[ValueSet]) -> f64 {
    known_pattern(sets).map_or(0.0, |pattern| pattern.shape.groups[0].extent.min_length)
}

fn find(arguments: &[Value]) -> Searched<Option<Found>> {
    Some(pattern(arguments)?.find(&arguments.text(2)?, arguments.integer(3)? as usize))
}

fn captured(text: &[u16], range: Option<Range<usize>>) -> Value {
    range.and_then(|range| text.get(range)).map_or(Value::UNDEFINED, units)
}

fn group_forward(sets: &[ValueSet]) -> ValueSet {
    let any_piece = pieces(&sets.strings(2));
    let pattern = known_pattern(sets);
    let number = constant(sets.integers(4));
    let group =
        pattern.as_ref().zip(number).and_then(|(pattern, number)| pattern.shape.groups.get(number as usize));
    let Some(Group { optional, extent, .. }) = group else { return or_types(any_piece, Types::UNDEFINED) };
    let mut texts = any_piece.meet(&with_lengths(Numbers::range(extent.min_length, extent.max_length)));
    if extent.only_digits {
        texts = texts.meet(&alphabet(&Strings::spelt_with(DIGITS)));
    }
    or_types(texts, if *optional { Types::UNDEFINED } else { Types::empty() })
}

fn replace_matches(arguments: &[Value]) -> Searched<Value> {
    let (pattern, text, template) = (pattern(arguments)?, arguments.text(2)?, arguments.text(3)?);
    let names: Vec<_> = pattern.shape.groups[1..].iter().map(|group| group.name.as_deref()).collect();
    let matches = pattern.find_all(&text, if pattern.global { usize::MAX } else { 1 });
    Some(matches.map(|matches| replace(&text, &matches, &names, &template)))
}

fn matches(arguments: &[Value]) -> Searched<Vec<Value>> {
    let text = arguments.text(2)?;
    let matches = pattern(arguments)?.find_all(&text, usize::MAX);
    Some(matches.map(|matches| matches.into_iter().map(|found| units(&text[found.whole])).collect()))
}

fn split(arguments: &[Value]) -> Searched<Vec<Value>> {
    let text = arguments.text(2)?;
    let flags: Vec<u16> = arguments.text(1)?.iter().copied().filter(|&flag| flag != b'y'.into()).collect();
    let matches = Pattern::get(arguments.text(0)?, flags.into())?.find_all(&text, usize::MAX);
    Some(matches.map(|matches| split_at(&text, matches)))
}

fn split_at(text: &Str, matches: Vec<Found>) -> Vec<Value> {
    let mut parts = Vec::new();
    if text.is_empty() && !matches.is_empty() {
        return parts;
    }
    let mut start = 0;
    for found in matches {
        // An empty match splits nothing off at either end of a part.
        if found.whole.end != start && found.whole.start < text.len() {
            parts.push(units(&text[start..found.whole.start]));
            parts.extend(found.groups.into_iter().map(|range| captured(text, range)));
            start = found.whole.end;
        }
    }
    parts.push(units(&text[start..]));
    parts
}

fn part(arguments: &[Value], parts: fn(&[Value]) -> Searched<Vec<Value>>) -> Searched<Value> {
    let index = arguments.integer(3)? as usize;
    Some(parts(arguments)?.map(|parts| parts.into_iter().nth(index).unwrap_or_else(|| "".into())))
}

/// EscapeRegExpPattern.
fn shown_source(source: &[u16]) -> Value {
    if source.is_empty() {
        return "(?:)".into();
    }
    let mut shown = Vec::new();
    let (mut escaped, mut in_class) = (false, false);
    for &unit in source {
        let character = char::from_u32(unit.into()).unwrap_or_default();
        let escape = match character {
            '\n' => "n",
            '\r' => "r",
            '\u{2028}' => "u2028",
            '\u{2029}' => "u2029",
            '/' if !in_class => "/",
            _ => "",
        };
        if escape.is_empty() {
            shown.push(unit);
        } else {
            shown.extend((!escaped).then_some(u16::from(b'\\')).into_iter().chain(escape.encode_utf16()));
        }
        if !escaped && matches!(character, '[' | ']') {
            in_class = character == '[';
        }
        escaped = !escaped && character == '\\';
    }
    units(&shown)
}
