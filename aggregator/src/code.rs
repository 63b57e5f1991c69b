//! Digests of the app's functions as their author wrote them, which stay the same from one build to the next.

use std::collections::BTreeMap;
use std::ops::Range;

use foreclick_model::{CodeDigest, FunctionIndex, Role, Script, Span};
use sha2::{Digest, Sha256};

use crate::anchor::path_of;
use crate::fingerprint::{tokens, without_build_hash};
use crate::source::Sources;

/// A function without the functions in it, or what a file has outside all functions.
#[derive(Clone, Debug)]
pub struct Piece {
    pub index: FunctionIndex,
    pub name: Option<String>,
    pub digest: CodeDigest,
}

pub fn digest_of<'a>(parts: impl IntoIterator<Item = &'a str>) -> u32 {
    let hash = parts.into_iter().fold(Sha256::new(), |hash, part| hash.chain_update(part).chain_update([0]));
    let [a, b, c, d, ..]: [u8; 32] = hash.finalize().into();
    u32::from_le_bytes([a, b, c, d])
}

pub fn digest_of_text(text: &str) -> u32 {
    digest_of(tokens(text))
}

pub fn digest_of_name(file: &str) -> u32 {
    digest_of([&*without_build_hash(path_of(file))])
}

/// The functions that one file has in a script, by their ranges in its text.
type Layout<'a> = (&'a str, Vec<(Range<usize>, FunctionIndex)>);

pub fn pieces(script: &Script, sources: &Sources) -> Vec<Piece> {
    if script.role != Role::App {
        return Vec::new();
    }
    let mut files: BTreeMap<&str, Layout> = BTreeMap::new();
    let originals = script.map.iter().flat_map(|map| &map.originals).filter(|it| it.role == Role::App);
    files.extend(originals.filter_map(|it| Some((&*it.file, (it.text.as_deref()?, Vec::new())))));
    if files.is_empty() {
        let functions = script.functions.iter().map(|it| (it.start as usize..it.end as usize, it.index));
        files.insert(&script.file, (&script.text, functions.collect()));
    } else {
        let place = |start| {
            let trace = sources.trace(Span { script: script.id, start, end: start })?;
            Some((&*trace.original.file, trace.place?.1))
        };
        for site in script.app_functions() {
            if let Some(((file, start), (other, end))) =
                place(site.start).zip(place(site.end.saturating_sub(1)))
                && let Some((_, functions)) = files.get_mut(file).filter(|_| file == other)
            {
                functions.push((start.start..end.end.max(start.start), site.index));
            }
        }
    }
    let mut all = Vec::new();
    for (file, (text, functions)) in files {
        let name = digest_of_name(file);
        all.extend(own_texts(text, functions).into_iter().map(|(index, mut own)| {
            // A server writes tonight's data into a page's script.
            if index == FunctionIndex::TOP_LEVEL && script.is_inline() {
                own = without_literals(&own);
            }
            let function = script.function(index).and_then(|site| site.name.clone());
            Piece { index, name: function, digest: CodeDigest(name, digest_of_text(&own)) }
        }));
    }
    all.sort_by_key(|piece| piece.index);
    all
}

/// Gives each stretch of the text to the innermost function around it.
fn own_texts(
    text: &str,
    mut functions: Vec<(Range<usize>, FunctionIndex)>,
) -> BTreeMap<FunctionIndex, String> {
    functions.sort_by_key(|(range, _)| (range.start, std::cmp::Reverse(range.end)));
    let mut texts: BTreeMap<FunctionIndex, String> = BTreeMap::new();
    let mut open = vec![(text.len(), FunctionIndex::TOP_LEVEL)];
    let mut done = 0;
    for (range, index) in functions.into_iter().chain([(text.len()..text.len(), FunctionIndex::TOP_LEVEL)]) {
        while let Some(&(end, owner)) = open.last() {
            let stop = end.min(range.start).max(done);
            texts.entry(owner).or_default().extend([text.get(done..stop).unwrap_or_default(), " "]);
            done = stop;
            if end > range.start || open.len() == 1 {
                open.push((range.end.min(end), index));
                break;
            }
            open.pop();
        }
    }
    texts
}

fn without_literals(code: &str) -> String {
    let (mut quote, mut is_escaped) = (None, false);
    let is_kept = |&character: &char| {
        let was_quoted = quote.is_some();
        match (quote, character) {
            _ if std::mem::take(&mut is_escaped) => {}
            (Some(_), '\\') => is_escaped = true,
            (Some(open), _) if character == open || character == '\n' => quote = None,
            (None, '"' | '\'') => quote = Some(character),
            _ => {}
        }
        !was_quoted && !character.is_ascii_digit()
    };
    code.chars().filter(is_kept).collect()
}

impl Sources<'_> {
    /// The app's code around a span.
    pub fn piece_at(&self, span: Span) -> Option<&Piece> {
        let file = digest_of_name(&self.location(span)?.file);
        let index = self.function_around(span).map_or(FunctionIndex::TOP_LEVEL, |site| site.index);
        let find =
            |index| self.pieces(span.script).iter().find(|it| (it.index, it.digest.0) == (index, file));
        find(index).or_else(|| find(FunctionIndex::TOP_LEVEL))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_function_has_its_own_text_and_not_that_of_those_in_it() {
        let functions = [(2..8, 1), (4..6, 2), (8..9, 3)].map(|(range, index)| (range, FunctionIndex(index)));
        let texts = own_texts("aabbccbbda", functions.into());
        assert_eq!(Vec::from_iter(texts.values().map(|it| it.replace(' ', ""))), ["aaa", "bbbb", "cc", "d"]);
    }

    #[test]
    fn data_in_a_script_is_left_out() {
        assert_eq!(
            without_literals(r#"boot({ id: 17, name: "a\"b" }, 'c')"#),
            r#"boot({ id: , name: " }, ')"#
        );
    }
}
