//! Ids that name a fault from one scan to the next.
//!
//! An id is a hash of the rule, the file, the named functions around the place, the expression there
//! (`coupon.amount`), and how often that expression came before in the same function. Stored scans hold
//! these ids, so a change to the recipe makes every known finding look new.

use std::collections::HashMap;

use foreclick_model::Span;
use sha2::{Digest, Sha256};

use crate::site::Site;
use crate::source::{Sources, is_word};
use crate::suspect::without_numbers;

const ID_BYTES: usize = 6;
const EXPRESSION_TOKENS: usize = 24;

/// Gives out the ids of one report, each of them once.
#[derive(Default)]
pub struct Ids {
    uses: HashMap<String, u32>,
}

impl Ids {
    pub fn next(&mut self, site: &Site, sources: &Sources) -> String {
        let place = site.span.and_then(|span| describe(span, sources));
        let place = place.unwrap_or_else(|| without_numbers(&site.message));
        let key = format!("{}\0{}\0{place}", site.rule, without_build_hash(&site.location.file));
        let uses = self.uses.entry(key.clone()).or_default();
        let hash = Sha256::digest(format!("{key}\0{uses}"));
        *uses += 1;
        hash[..ID_BYTES].iter().map(|byte| format!("{byte:02x}")).collect()
    }
}

/// It goes by the original text where there is one, since a minifier's names change from build to build.
fn describe(span: Span, sources: &Sources) -> Option<String> {
    let (script, range) = sources.resolve(span)?;
    let trace = sources.trace(span).filter(|trace| trace.place.is_some());
    let start_of = |start| sources.trace(Span { start, end: start, ..span });
    let is_its_own = |start| {
        trace
            .as_ref()
            .is_none_or(|own| start_of(start).is_some_and(|it| it.original.file == own.original.file))
    };
    let mut around: Vec<_> = (script.functions.iter())
        .filter(|function| is_its_own(function.start))
        .filter(|function| (function.start as usize..function.end as usize).contains(&range.start))
        .filter_map(|function| Some((function.start as usize, function.name.as_deref()?)))
        .collect();
    around.sort_unstable();
    let names: Vec<_> = around.iter().map(|(_, name)| *name).collect();
    let scope = around.last().map_or(0, |(start, _)| script.text.floor_char_boundary(*start));

    let (text, scope, range) = match trace.and_then(|trace| trace.place) {
        Some((lines, range)) => {
            let scope = around.last().and_then(|(start, _)| start_of(*start as u32)?.place);
            (lines.text, scope.map(|(_, it)| it.start).filter(|&it| it <= range.start).unwrap_or(0), range)
        }
        None => (&*script.text, scope, range),
    };

    let mut all = tokens(&text[scope..range.start]);
    let start = expression_start(&all);
    all.extend(tokens(&text[range]));
    let expression = &all[start..];
    let count = all.windows(expression.len().max(1)).filter(|window| *window == expression).count();
    Some(format!("{}\0{}\0{count}", names.join("/"), expression.join(" ")))
}

/// Words and punctuation, without comments and without what formatters change: space, quotes, commas
/// and semicolons.
pub fn tokens(mut text: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    let mut follows_space = true;
    while let Some(first) = text.chars().next() {
        // A `//` straight after other text is more often part of a URL than a comment.
        let comment = match text.get(..2) {
            Some("//") if follows_space => text.find(['\n', '\r']),
            Some("/*") if follows_space => text.find("*/").map(|end| end + 2),
            _ => None,
        };
        let word = text.len() - text.trim_start_matches(is_word).len();
        let (token, rest) = text.split_at(comment.unwrap_or(word.max(first.len_utf8())));
        follows_space = first.is_whitespace() || first == '\u{feff}';
        if comment.is_none() && !follows_space && !matches!(first, '"' | '\'' | ',' | ';') {
            tokens.push(token);
        }
        text = rest;
    }
    tokens
}

/// Where the chain of accesses and calls starts that the next token goes on with.
fn expression_start(tokens: &[&str]) -> usize {
    let floor = tokens.len().saturating_sub(EXPRESSION_TOKENS);
    let mut depth = 0;
    let mut wants_operand = false;
    for (index, &token) in tokens.iter().enumerate().skip(floor).rev() {
        match token {
            ")" | "]" if wants_operand => depth += 1,
            "(" | "[" if depth > 0 => depth -= 1,
            _ if depth > 0 => {}
            "." => wants_operand = true,
            "[" if index + 1 == tokens.len() => wants_operand = true,
            "?" if wants_operand => {}
            _ if wants_operand && token.starts_with(is_word) => wants_operand = false,
            _ => return index + 1,
        }
    }
    floor
}

/// The folders in which bundlers name a chunk by its hash alone.
const FOLDERS_OF_CHUNKS: [&str; 3] = ["_nuxt/", "_app/immutable/", "_next/static/"];

/// `assets/main.js` for `assets/main.3f2a9c1b.js` or `assets/main-BdK3x9_a.js`, `main.chunk.js` for
/// `main.3f2a9c1b.chunk.js`, and `_nuxt/.js` for `_nuxt/BdK3x9_a.js`.
pub fn without_build_hash(file: &str) -> String {
    let Some((stem, extension)) = file.rsplit_once('.') else { return file.to_owned() };
    let is_hex = |part: &str| part.len() >= 8 && part.bytes().all(|byte| byte.is_ascii_hexdigit());
    let is_base64 = |part: &str| {
        part.len() == 8
            && part.bytes().all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-'))
            && part.bytes().any(|byte| byte.is_ascii_digit() || byte.is_ascii_uppercase())
    };
    let is_hash = |part: &str| is_hex(part) || is_base64(part);
    let (folder, name) = stem.split_at(stem.rfind('/').map_or(0, |at| at + 1));
    if is_hex(name) || (is_base64(name) && FOLDERS_OF_CHUNKS.iter().any(|it| folder.contains(it))) {
        return format!("{folder}.{extension}");
    }
    match stem.match_indices(['.', '-']).map(|(at, _)| at).find(|&at| is_hash(&stem[at + 1..])) {
        Some(cut) => format!("{}.{extension}", &stem[..cut]),
        None => match name.rsplit_once('.') {
            Some((start, kind)) if start.rsplit(['.', '-']).next().is_some_and(is_hex) => {
                format!("{}.{extension}", without_build_hash(&format!("{folder}{start}.{kind}")))
            }
            _ => file.to_owned(),
        },
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_usual_form_of_a_build_hash_is_left_out() {
        for (file, plain) in [
            ("assets/main-BdK3x9_a.js", "assets/main.js"),
            ("js/main.3f2a9c1b.chunk.js", "js/main.chunk.js"),
            ("js/app-3f2a9c1b77.bundle.js", "js/app.bundle.js"),
            ("_nuxt/Cq7Zr2-m.js", "_nuxt/.js"),
            ("chunks/0c1d2e3f4a5b6c7d.js", "chunks/.js"),
            ("src/TodoList.js", "src/TodoList.js"),
            ("lib/jquery.min.js", "lib/jquery.min.js"),
        ] {
            assert_eq!(super::without_build_hash(file), plain);
        }
    }
}
