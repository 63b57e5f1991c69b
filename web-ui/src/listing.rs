//! Source text in lines of coloured pieces.
//!
//! An excerpt may begin anywhere in JavaScript, TypeScript or markup, where a real lexer would give up. So this knows
//! only words, strings and comments, and a mistake lasts to the end of a line or a comment.

use std::ops::Range;

use foreclick_model::Excerpt;

const KEYWORDS: &str = "async await break case catch class const continue default delete do else export extends false \
    finally for from function if import in instanceof interface let new null of return static super switch this throw \
    true try typeof undefined var void while yield";
/// What a line may have, in bytes, before the rest is left out.
const LONGEST_LINE: usize = 600;

#[derive(Default)]
pub struct Line<'a> {
    pub number: u32,
    /// Each with its class, which is empty for plain text.
    pub pieces: Vec<(&'a str, &'static str)>,
    pub is_marked: bool,
}

pub fn text_of(excerpt: &Excerpt) -> String {
    [&*excerpt.before, &excerpt.marked, &excerpt.after].concat()
}

/// `text` is the [`text_of`] the excerpt.
pub fn of_excerpt<'a>(text: &'a str, excerpt: &Excerpt) -> Vec<Line<'a>> {
    lines(text, excerpt.first_line, Some(excerpt.before.len()..excerpt.before.len() + excerpt.marked.len()))
}

pub fn lines(text: &str, first: u32, marked: Option<Range<usize>>) -> Vec<Line<'_>> {
    let mut lines = vec![Line { number: first, ..Line::default() }];
    let (mut at, mut line_start, mut closer) = (0, 0, None);
    while let Some(line) = lines.last_mut().filter(|_| at < text.len()) {
        let rest = &text[at..];
        line.is_marked |= marked.as_ref().is_some_and(|marked| marked.start == at);
        if rest.starts_with(['\n', '\r']) {
            at += if rest.starts_with("\r\n") { 2 } else { 1 };
            line_start = at;
            let number = line.number.saturating_add(1);
            lines.push(Line { number, ..Line::default() });
            continue;
        }
        let room = if at - line_start > LONGEST_LINE {
            rest
        } else {
            &rest[..rest.floor_char_boundary(LONGEST_LINE)]
        };
        let mut rest = &room[..room.find(['\n', '\r']).unwrap_or(room.len())];
        if let Some(marked) =
            marked.as_ref().filter(|marked| marked.start > at && marked.start < at + rest.len())
        {
            rest = &rest[..marked.start - at];
        }
        let (piece, length) = match &marked {
            Some(marked) if marked.start == at && !marked.is_empty() => {
                ((&text[marked.clone()], "mark"), marked.len())
            }
            _ if at - line_start > LONGEST_LINE => ((" …", "comment"), rest.len()),
            _ => {
                let (length, class) = token(rest, &mut closer);
                ((&rest[..length], class), length)
            }
        };
        line.pieces.push(piece);
        at += length;
    }
    lines
}

/// The length and the class of the token with which a part of a line begins. `closer` ends the comment that is open.
fn token(code: &str, closer: &mut Option<&'static str>) -> (usize, &'static str) {
    let is_word = |it: char| it.is_alphanumeric() || matches!(it, '_' | '$');
    *closer = closer.or([("/*", "*/"), ("<!--", "-->")]
        .into_iter()
        .find(|(opener, _)| code.starts_with(opener))
        .map(|it| it.1));
    if let Some(end) = *closer {
        let length = code.find(end).map(|at| at + end.len());
        *closer = closer.filter(|_| length.is_none());
        return (length.unwrap_or(code.len()), "comment");
    }
    let first = code.chars().next().unwrap_or(' ');
    let word = &code[..code.len() - code.trim_start_matches(is_word).len()];
    match first {
        '/' if code.starts_with("//") => (code.len(), "comment"),
        '"' | '\'' | '`' => {
            let mut is_escaped = false;
            let mut ends = |it: char| {
                !std::mem::replace(&mut is_escaped, false) && {
                    is_escaped = it == '\\';
                    it == first
                }
            };
            code[1..].find(&mut ends).map_or((1, ""), |at| (at + 2, "string"))
        }
        '0'..='9' => (word.len(), "number"),
        _ if KEYWORDS.split_whitespace().any(|keyword| keyword == word) => (word.len(), "keyword"),
        _ => (word.len().max(first.len_utf8()), ""),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_character_is_kept_once_and_the_mark_splits_a_token() {
        let text = "if (é.x) /* a\r\nb */ 'it\\'s' // 1\nisn't 42";
        let lines = lines(text, 7, Some(7..8));
        let whole: Vec<String> =
            lines.iter().map(|line| line.pieces.iter().map(|it| it.0).collect()).collect();
        assert_eq!(whole, text.lines().collect::<Vec<_>>());
        let coloured = lines.iter().flat_map(|line| &line.pieces).filter(|it| !it.1.is_empty());
        assert_eq!(
            Vec::from_iter(coloured.map(|(text, class)| format!("{class}:{text}"))),
            [
                "keyword:if",
                "mark:x",
                "comment:/* a",
                "comment:b */",
                "string:'it\\'s'",
                "comment:// 1",
                "number:42"
            ]
        );
        assert_eq!(
            lines.iter().map(|line| (line.number, line.is_marked)).collect::<Vec<_>>(),
            [(7, true), (8, false), (9, false)]
        );
    }
}
