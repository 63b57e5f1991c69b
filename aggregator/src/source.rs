//! From offsets in scripts to lines and columns in the files that hold them.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::OnceLock;

use foreclick_model::{Excerpt, FunctionSite, Location, Recording, Script, ScriptId, Span};
use url::Url;

use crate::code::{self, Piece};
use crate::excerpt::{excerpt, is_too_long};
use crate::layout::lay_out;
use crate::lines::Lines;
use crate::nesting::Nesting;
use crate::original::Trace;

/// The scripts and files of a recording.
pub struct Sources<'a> {
    recording: &'a Recording,
    files: HashMap<&'a str, Lines<'a>>,
    /// Each script's own text, by its id.
    scripts: Vec<Lines<'a>>,
    nestings: Vec<Nesting<'a>>,
    /// Those of each script's source map, where it has their text.
    originals: Vec<Vec<Option<Lines<'a>>>>,
    pieces: Vec<OnceLock<Vec<Piece>>>,
}

impl<'a> Sources<'a> {
    pub fn new(recording: &'a Recording) -> Self {
        Self {
            recording,
            files: recording.files.iter().map(|(name, text)| (name.as_str(), Lines::new(text))).collect(),
            scripts: recording.scripts.iter().map(|script| Lines::new(&script.text)).collect(),
            nestings: recording.scripts.iter().map(|script| Nesting::new(&script.functions)).collect(),
            originals: (recording.scripts.iter())
                .map(|script| script.map.iter().flat_map(|map| &map.originals))
                .map(|originals| originals.map(|it| it.text.as_deref().map(Lines::new)).collect())
                .collect(),
            pieces: recording.scripts.iter().map(|_| OnceLock::new()).collect(),
        }
    }

    pub fn recording(&self) -> &'a Recording {
        self.recording
    }

    /// The app's code in a script, in the order of the functions' numbers.
    pub fn pieces(&self, id: ScriptId) -> &[Piece] {
        let Some(script) = self.recording.script(id) else { return &[] };
        self.pieces[id.0 as usize].get_or_init(|| code::pieces(script, self))
    }

    /// The name and the text of each page.
    pub fn documents(&self) -> impl Iterator<Item = (&'a str, &'a str)> + use<'a> {
        let files = self.recording.files.iter().map(|(file, text)| (&**file, &**text));
        files.filter(|(_, text)| text.trim_start_matches('\u{feff}').trim_start().starts_with('<'))
    }

    /// The innermost function around the span's start.
    pub fn function_around(&self, span: Span) -> Option<&'a FunctionSite> {
        self.nestings.get(span.script.0 as usize)?.around(span.start)
    }

    pub fn original_lines(&self, script: ScriptId, original: u32) -> Option<&Lines<'a>> {
        self.originals.get(script.0 as usize)?.get(original as usize)?.as_ref()
    }

    /// The name and the text of each served file, and of each original.
    pub fn texts(&self) -> impl Iterator<Item = (&'a str, &'a str)> + use<'a> {
        let maps = self.recording.scripts.iter().flat_map(|script| &script.map);
        let originals =
            maps.flat_map(|map| &map.originals).map(|it| (&*it.file, it.text.as_deref().unwrap_or("")));
        self.recording.files.iter().map(|(file, text)| (&**file, &**text)).chain(originals)
    }

    /// A development server sends compiled code under the name of its original, so that comes first.
    pub fn text_of(&self, file: &str) -> Option<&'a str> {
        self.texts().filter(|(name, text)| *name == file && !text.is_empty()).last().map(|(_, text)| text)
    }

    /// The span's script, and the nearest range in its text that can be sliced.
    pub fn resolve(&self, span: Span) -> Option<(&'a Script, Range<usize>)> {
        let script = self.recording.script(span.script)?;
        let start = script.text.floor_char_boundary(span.start as usize);
        let end = script.text.ceil_char_boundary((span.end as usize).min(script.text.len()));
        Some((script, start..end.max(start)))
    }

    /// In the original source, if a map says where that is.
    pub fn location(&self, span: Span) -> Option<Location> {
        self.trace(span).map(|trace| trace.location()).or_else(|| self.served_location(span))
    }

    pub fn served_location(&self, span: Span) -> Option<Location> {
        self.in_file(span).map(|(script, lines, range)| lines.location(script.file.clone(), range))
    }

    /// Whether it is on a line that no person wrote, and no map says whose it is.
    pub fn is_minified(&self, span: Span) -> bool {
        let line = self
            .in_file(span)
            .and_then(|(_, lines, range)| Some(&lines.text[lines.range(lines.index_of(range.start))?]));
        line.is_some_and(is_too_long) && self.trace(span).is_none()
    }

    /// Code that no original stands for is laid out if it is minified.
    pub fn excerpt(&self, span: Span) -> Option<Excerpt> {
        let trace = self.trace(span);
        if let Some(Trace { original, place: Some((lines, range)), .. }) = &trace {
            let is_compiled = self.resolve(span)?.0.map.as_ref()?.has_compiled_text_for(original);
            return Some(Excerpt { is_compiled, ..excerpt(lines, range.clone()) });
        }
        let (script, lines, range) = self.in_file(span)?;
        if trace.is_none() && !self.is_minified(span) {
            return Some(excerpt(lines, range));
        }
        let start = self.function_around(span).map_or(0, |function| function.start as usize);
        let (text, range) = lay_out(&script.text, start, self.resolve(span)?.1);
        Some(Excerpt { is_formatted: true, ..excerpt(&Lines::new(&text), range) })
    }

    /// Where a finding goes that has no place of its own: the start of a file, or of the app's first page.
    pub fn start_of(&self, file: Option<&str>) -> Location {
        let file = file.map_or_else(|| self.first_page(), str::to_owned);
        Location { file, line: 1, column: 1, end_line: 1, end_column: 1 }
    }

    fn first_page(&self) -> String {
        let path = Url::parse(&self.recording.target).map(|url| url.path().to_owned()).unwrap_or_default();
        let mut file = path.trim_start_matches('/').to_owned();
        if file.is_empty() || file.ends_with('/') && !self.files.contains_key(file.as_str()) {
            file.push_str("index.html");
        }
        file
    }

    pub fn scripts(&self) -> &'a [Script] {
        &self.recording.scripts
    }

    /// The part of a script that a range of its file holds.
    pub fn in_script(&self, script: ScriptId, range: Range<usize>) -> Option<Span> {
        let length = self.recording.script(script)?.text.len() as u32;
        let in_file = |start| self.in_file(Span { script, start, end: start }).map(|(.., range)| range.start);
        // Markup is never shorter than the code that is made from it, and mostly just as long.
        let at = |offset: usize| {
            let latest = u32::try_from(offset.checked_sub(in_file(0)?)?).ok()?.min(length);
            (0..=latest).rev().find(|&index| in_file(index).is_some_and(|found| found <= offset))
        };
        Some(Span { script, start: at(range.start)?, end: at(range.end)? })
    }

    /// The span's script, the file that holds it, and where it is in that.
    pub fn in_file(&self, span: Span) -> Option<(&'a Script, &Lines<'a>, Range<usize>)> {
        let (script, range) = self.resolve(span)?;
        let offset = script.offset as usize;
        // A whole file is its own source, since one path may have served several texts.
        let document = self.files.get(script.file.as_str()).filter(|_| script.is_inline());
        let Some((document, markup)) = document.and_then(|it| Some((it, it.text.get(offset..)?))) else {
            return Some((script, &self.scripts[span.script.0 as usize], range));
        };
        let at = |index| offset + offset_in_markup(markup, &script.text, index);
        Some((script, document, at(range.start)..at(range.end)))
    }
}

/// Where byte `index` of `code` is in `markup`, from which an HTML parser made `code` by decoding
/// character references and line ends.
fn offset_in_markup(markup: &str, code: &str, index: usize) -> usize {
    if markup.starts_with(code) {
        return index;
    }
    let mut rest = markup;
    for (at, character) in code[..index].char_indices() {
        let length = match leading_reference(rest) {
            Some(reference) if !code[at..].starts_with(reference) => reference.len(),
            _ if character == '\n' && rest.starts_with("\r\n") => 2,
            _ => rest.chars().next().map_or(0, char::len_utf8),
        };
        rest = &rest[length..];
    }
    markup.len() - rest.len()
}

/// The `&amp;` or `&#38;` with which `markup` starts.
fn leading_reference(markup: &str) -> Option<&str> {
    let name = markup.strip_prefix('&')?;
    let length = name.find(|it: char| !it.is_ascii_alphanumeric() && it != '#')?;
    (length > 0 && name[length..].starts_with(';')).then(|| &markup[..length + 2])
}

/// Whether a character can be part of a JavaScript name or number.
pub fn is_word(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '$' | '#')
}

/// Where `code` starts within a range, and is no part of a longer word.
pub fn occurrences(text: &str, within: Range<usize>, code: &str) -> impl Iterator<Item = usize> {
    let starts = text[within.clone()].match_indices(code).map(move |(at, _)| within.start + at);
    starts.filter(move |&at| {
        let is_joined_before = code.starts_with(is_word) && text[..at].ends_with(is_word);
        let is_joined_after = code.ends_with(is_word) && text[at + code.len()..].starts_with(is_word);
        !is_joined_before && !is_joined_after
    })
}
