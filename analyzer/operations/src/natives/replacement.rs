//! The templates of `replace`, with their `$1` and `$&`.

use std::ops::Range;

use foreclick_domain::{Data, Query, Value};

use super::units;
use crate::arguments::Arguments;
use crate::convert::{MAX_STRING_LENGTH, huge_string};

pub(super) const PARTS: Query = query!("replacementParts", "an unknown replacement", |arguments| {
    let template = arguments.text(0)?;
    let parts = parse(&template, arguments.integer(1)? as usize, arguments.value(2).truthiness()?);
    let data = parts.into_iter().map(|part| match part {
        Part::Text(text) => units(text).into(),
        Part::Group(number) => number.into(),
        Part::Before => (-1.0).into(),
        Part::After => (-2.0).into(),
        Part::Named(name) => Data::Object(vec![("name".into(), units(name).into())]),
    });
    Some(Data::Array(data.collect()))
});

/// Where a pattern was found.
#[derive(Clone)]
pub(super) struct Found {
    pub whole: Range<usize>,
    pub groups: Vec<Option<Range<usize>>>,
}

impl Found {
    /// Group 0 is the whole match.
    pub(super) fn group(&self, number: usize) -> Option<Range<usize>> {
        number.checked_sub(1).map_or(Some(self.whole.clone()), |index| self.groups.get(index)?.clone())
    }
}

enum Part<'a> {
    Text(&'a [u16]),
    Group(usize),
    Named(&'a [u16]),
    Before,
    After,
}

fn parse(mut rest: &[u16], group_count: usize, has_names: bool) -> Vec<Part<'_>> {
    let mut parts = Vec::new();
    while !rest.is_empty() {
        let (part, length) = reference(rest, group_count, has_names).unwrap_or_else(|| {
            let length = 1 + rest[1..].iter().take_while(|&&unit| unit != b'$'.into()).count();
            (Part::Text(&rest[..length]), length)
        });
        parts.push(part);
        rest = &rest[length..];
    }
    parts
}

/// The reference that `text` starts with, and its length.
fn reference(text: &[u16], group_count: usize, has_names: bool) -> Option<(Part<'_>, usize)> {
    let character = |index: usize| char::from_u32((*text.get(index)?).into());
    let digit = |index| character(index)?.to_digit(10).map(|digit| digit as usize);
    character(0).filter(|&first| first == '$')?;
    Some(match character(1)? {
        '$' => (Part::Text(&text[..1]), 2),
        '&' => (Part::Group(0), 2),
        '`' => (Part::Before, 2),
        '\'' => (Part::After, 2),
        '<' if has_names => {
            let end = text.iter().position(|&unit| unit == b'>'.into())?;
            (Part::Named(&text[2..end]), end + 1)
        }
        _ => {
            let first = digit(1)?;
            let two_digits = digit(2).map(|second| (first * 10 + second, 3));
            let (number, length) =
                two_digits.filter(|(number, _)| *number <= group_count).unwrap_or((first, 2));
            (1..=group_count).contains(&number).then_some((Part::Group(number), length))?
        }
    })
}

/// Replaces each of `matches`, which are in order. `names` has an entry for each group but the whole match.
pub(super) fn replace(text: &[u16], matches: &[Found], names: &[Option<&[u16]>], template: &[u16]) -> Value {
    let parts = parse(template, names.len(), names.iter().any(Option::is_some));
    let mut result = Vec::new();
    let mut position = 0;
    for found in matches {
        result.extend(&text[position..found.whole.start.max(position)]);
        for part in &parts {
            let span = |range: Option<Range<usize>>| range.map_or(&[][..], |range| &text[range]);
            result.extend(match *part {
                Part::Text(literal) => literal,
                Part::Group(number) => span(found.group(number)),
                Part::Before => &text[..found.whole.start],
                Part::After => &text[found.whole.end..],
                Part::Named(name) => {
                    let named = names.iter().zip(&found.groups).filter(|(known, _)| **known == Some(name));
                    span(named.filter_map(|(_, range)| range.clone()).next())
                }
            });
            if result.len() > MAX_STRING_LENGTH {
                return huge_string();
            }
        }
        position = found.whole.end;
    }
    result.extend(&text[position..]);
    Value::String(result.into())
}
