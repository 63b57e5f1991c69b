//! Source text made fit to show.

use std::ops::Range;

use foreclick_model::Excerpt;

use crate::lines::Lines;

/// Lines shown on each side of the marked one.
const CONTEXT_LINES: usize = 4;
/// A line with more characters than this is cut short.
const LINE_LENGTH: usize = 140;
/// The characters that are kept of each part of a marked line that is too long.
const PART_LENGTH: usize = 40;

pub fn excerpt(lines: &Lines, range: Range<usize>) -> Excerpt {
    let index = lines.index_of(range.start);
    let line = lines.range(index).unwrap_or_default();
    let start = range.start.clamp(line.start, line.end);
    let end = range.end.clamp(start, line.end);
    let is_long = lines.text[line.clone()].chars().nth(LINE_LENGTH).is_some();
    let limit = if is_long { PART_LENGTH } else { LINE_LENGTH };
    let context = |index| Some(source_text(&head(&lines.text[lines.range(index)?], LINE_LENGTH)));

    let first = index.saturating_sub(CONTEXT_LINES);
    let mut before: Vec<_> = (first..index).filter_map(context).collect();
    before.push(source_text(&tail(&lines.text[line.start..start], limit)));
    let mut after = vec![source_text(&head(&lines.text[end..line.end], limit))];
    after.extend((index + 1..=index + CONTEXT_LINES).filter_map(context));
    Excerpt {
        first_line: first as u32 + 1,
        before: before.join("\n"),
        marked: source_text(&head(&lines.text[start..end], limit)),
        after: after.join("\n").trim_end_matches('\n').to_owned(),
        is_formatted: false,
        is_compiled: false,
    }
}

/// Whether no person would have written this on one line.
pub fn is_too_long(line: &str) -> bool {
    line.len() > 3 * LINE_LENGTH
}

/// The first `limit` characters, and an ellipsis if there are more.
pub fn head(text: &str, limit: usize) -> String {
    match text.char_indices().nth(limit) {
        Some((cut, _)) => format!("{}…", &text[..cut]),
        None => text.to_owned(),
    }
}

fn tail(text: &str, limit: usize) -> String {
    match text.char_indices().nth_back(limit) {
        Some((cut, character)) => format!("…{}", &text[cut + character.len_utf8()..]),
        None => text.to_owned(),
    }
}

fn source_text(line: &str) -> String {
    printable(&line.replace('\t', "    "))
}

/// The text on one line, with nothing in it that a terminal would obey or that reorders what is around it.
pub fn printable(text: &str) -> String {
    const CONTROL_PICTURES: u32 = 0x2400;
    let visible = |character: char| match character {
        '\0'..='\x1f' => char::from_u32(CONTROL_PICTURES + character as u32).unwrap_or('\u{fffd}'),
        '\x7f'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => '\u{fffd}',
        _ => character,
    };
    text.chars().map(visible).collect()
}
