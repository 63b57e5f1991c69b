//! From generated code back to what its author wrote, through a source map.

use std::ops::Range;

use foreclick_model::{Location, Mark, Original, Position, Script, SourceMap, Span};

use crate::lines::Lines;
use crate::source::{Sources, is_word, occurrences};

/// How many bytes from a fault the code that its message quotes is looked for.
const REACH_OF_A_QUOTE: usize = 2000;
/// Maps that were put together from coarse ones may mark a line's start at the end of an earlier line.
const MOST_LINES_OF_A_MARK: u32 = 4;
/// In such a map, all the marks of a line may give that same place.
const MOST_LIKE_MARKS: usize = 64;
const LONGEST_QUOTE: usize = 80;
/// What follows code in V8's messages.
const VERDICTS: [&str; 3] = [" is not a function", " is not a constructor", " is not iterable"];

/// The original of some generated code.
pub struct Trace<'s, 'a> {
    pub original: &'a Original,
    position: Position,
    /// The original's text and the code's place in it, if the text is known.
    pub place: Option<(&'s Lines<'a>, Range<usize>)>,
    /// Whether the map has a mark at its very start, and says where it ends.
    is_exact: bool,
}

impl Trace<'_, '_> {
    pub fn location(&self) -> Location {
        let file = self.original.file.clone();
        match &self.place {
            Some((lines, range)) => lines.location(file, range.clone()),
            None => {
                let (line, column) =
                    (self.position.line.saturating_add(1), self.position.column.saturating_add(1));
                Location { file, line, column, end_line: line, end_column: column }
            }
        }
    }
}

impl<'a> Sources<'a> {
    /// `None` if the script has no map, or a tool has added the code.
    pub fn trace(&self, span: Span) -> Option<Trace<'_, 'a>> {
        let (script, generated) = self.resolve(span)?;
        let map = script.map.as_deref()?;
        // What a compiler has put between the author's expressions belongs to the one before.
        let floor = self.function_around(span).map_or(span.start, |function| function.start);
        let marks = map.marks_up_to(span.start);
        let mut earlier =
            marks.iter().rev().enumerate().take_while(|(back, it)| *back == 0 || it.offset >= floor);
        let (from, position) = earlier.find_map(|(_, mark)| Some((mark.offset as usize, mark.source?)))?;
        let original = map.originals.get(position.original as usize)?;
        let mut trace = Trace { original, position, place: None, is_exact: false };
        if let Some(lines) = self.original_lines(script.id, position.original)
            && let Some(marked) = lines.offset(position.line, position.column)
        {
            let mut later =
                map.marks[marks.len()..].iter().take(MOST_LIKE_MARKS).filter_map(|mark| mark.source);
            let next = later.find(|next| *next != position);
            let next = next.filter(|next| {
                next.original == position.original && next.line <= position.line + MOST_LINES_OF_A_MARK
            });
            let next = next.and_then(|next| lines.offset(next.line, next.column)).unwrap_or(marked);
            let start = start_in(lines.text, marked..next, &script.text, from, generated.start);
            let end = end_in(lines, start, position.original, script, map, generated.clone());
            trace.is_exact = from == generated.start && end.is_some();
            trace.place = Some((lines, start..end.unwrap_or(start + word_at(lines.text, start).len())));
        }
        Some(trace)
    }

    /// A message about the code at `span`, with the author's words for the generated code that it quotes.
    pub fn in_own_words(&self, message: &str, span: Option<Span>) -> String {
        let Some(span) = span else { return message.to_owned() };
        let reword = |code: &str| self.original_of(code, span).unwrap_or_else(|| code.to_owned());
        if let Some((head, rest)) = message.split_once("TypeError: ")
            && let Some(end) = VERDICTS.iter().find_map(|verdict| rest.find(verdict))
        {
            return format!("{head}TypeError: {}{}", reword(&rest[..end]), &rest[end..]);
        }
        // Code with a template has backticks of its own.
        if let Some((head, rest)) = message.split_once('`')
            && let Some((code, tail)) = rest.rsplit_once('`')
            && let Some(own) = self.original_of(code, span)
        {
            return format!("{head}`{own}`{tail}");
        }
        let parts = message.split('`').enumerate();
        Vec::from_iter(parts.map(|(index, part)| if index % 2 == 1 { reword(part) } else { part.to_owned() }))
            .join("`")
    }

    /// The original of the occurrence of `code` that is nearest to `span`.
    fn original_of(&self, code: &str, span: Span) -> Option<String> {
        let (script, near) =
            self.resolve(span).filter(|(script, _)| script.map.is_some() && !code.is_empty())?;
        let text = &*script.text;
        let from = text.floor_char_boundary(near.start.saturating_sub(REACH_OF_A_QUOTE));
        let window = from..text.floor_char_boundary(near.end + REACH_OF_A_QUOTE);
        let distance = |&at: &usize| near.start.saturating_sub(at + code.len()) + at.saturating_sub(near.end);
        let start = occurrences(text, window, code).min_by_key(distance)?;
        let trace = self.trace(Span { start: start as u32, end: (start + code.len()) as u32, ..span })?;
        let (lines, range) = trace.place.filter(|_| trace.is_exact && !text[..start].ends_with('.'))?;
        let own = Vec::from_iter(lines.text[range].split_whitespace()).join(" ");
        let is_whole = own.matches(['(', '[']).count() == own.matches([')', ']']).count();
        (is_whole && (1..=LONGEST_QUOTE).contains(&own.len())).then_some(own)
    }
}

fn word_at(text: &str, offset: usize) -> &str {
    let rest = &text[offset..];
    &rest[..rest.len() - rest.trim_start_matches(is_word).len()]
}

/// A map may mark only a line or an expression. Properties keep their names, so those are found from there.
/// `stretch` leads from the mark's place in the original to that of the next mark.
fn start_in(original: &str, stretch: Range<usize>, generated: &str, mark: usize, wanted: usize) -> usize {
    let marked = stretch.start;
    let word = word_at(generated, wanted);
    let is_named_by_the_map = mark == wanted && !generated[..wanted].ends_with('.');
    if word.is_empty() || is_named_by_the_map {
        return marked;
    }
    let line_end = original[marked..].find(['\n', '\r']).map_or(original.len(), |length| marked + length);
    let earlier = occurrences(generated, mark..wanted, word).count();
    occurrences(original, marked..line_end.max(stretch.end), word).nth(earlier).unwrap_or(marked)
}

/// Goes by the last mark in the generated code, and by the text after it as far as that is the same.
fn end_in(
    lines: &Lines,
    start: usize,
    original: u32,
    script: &Script,
    map: &SourceMap,
    generated: Range<usize>,
) -> Option<usize> {
    let by_mark = |last: &Mark| {
        let (from, marked) = if last.offset as usize <= generated.start {
            (generated.start, start)
        } else {
            let position = last.source.filter(|position| position.original == original)?;
            (last.offset as usize, lines.offset(position.line, position.column).filter(|&at| at >= start)?)
        };
        let tail = script.text.get(from + word_at(&script.text, from).len()..generated.end)?;
        let end = marked + word_at(lines.text, marked).len();
        lines.text[end..].starts_with(tail).then_some(end + tail.len())
    };
    // Where a minifier has inlined a variable, the last mark is that of the variable's use.
    map.marks_up_to((generated.end as u32).checked_sub(1)?).iter().rev().take(2).find_map(by_mark)
}
