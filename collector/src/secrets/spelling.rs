//! Finds one secret in a text, however it is encoded, and also where the text was cut in the middle of it.

use std::collections::HashSet;
use std::ops::Range;

use base64::Engine;
use base64::prelude::{BASE64_STANDARD_NO_PAD, BASE64_URL_SAFE_NO_PAD};

/// A shorter secret counts only as a whole word, and an encoded form only from this length on.
const LONG: usize = 8;
/// So many characters in a row give a token away, wherever it was cut.
const FRAGMENT: usize = 14;
/// So many next to an ellipsis are the rest of a secret that was cut.
const STUB: usize = 3;
const ELLIPSIS: char = '…';

pub struct Spellings {
    secret: String,
    /// In Base64 and in hexadecimal.
    encoded: Vec<String>,
    fragments: HashSet<[u8; FRAGMENT]>,
}

impl Spellings {
    pub fn of(secret: &str) -> Self {
        let mut encoded = Vec::new();
        // Inside longer Base64 text it may start at any of three bits, and its neighbours share the outer characters.
        for shift in 0..3 {
            let bytes = [&[0; 2][..shift], secret.as_bytes()].concat();
            let own = (8 * shift).div_ceil(6)..8 * bytes.len() / 6;
            encoded.extend(
                [BASE64_STANDARD_NO_PAD, BASE64_URL_SAFE_NO_PAD]
                    .map(|it| it.encode(&bytes)[own.clone()].to_owned()),
            );
        }
        let hexadecimal: String = secret.bytes().map(|byte| format!("{byte:02x}")).collect();
        encoded.extend([hexadecimal.to_uppercase(), hexadecimal]);
        encoded.retain(|form| form.len() >= LONG && secret.len() >= LONG - 2);
        encoded.sort();
        encoded.dedup();
        let texts = encoded.iter().map(String::as_bytes).chain([secret.as_bytes()]);
        let fragments = texts.flat_map(|it| it.windows(FRAGMENT)).filter(|it| looks_random(it));
        let fragments = fragments.filter_map(|it| it.try_into().ok()).collect();
        Self { secret: secret.to_owned(), encoded, fragments }
    }

    /// Where it stands in full, with any of its characters escaped.
    pub fn find_whole(&self, text: &str) -> Vec<Range<usize>> {
        let is_word = |it: Option<char>| it.is_some_and(char::is_alphanumeric);
        let mut found = find_escaped(&self.secret, text);
        found.retain(|it| {
            // The end of an escape, as in `%3D`, is no part of a word.
            let before = &text[..it.start];
            let follows_an_escape = before.len() >= 3 && before.as_bytes()[before.len() - 3] == b'%';
            self.secret.len() >= LONG
                || !((is_word(before.chars().next_back()) && !follows_an_escape)
                    || is_word(text[it.end..].chars().next()))
        });
        found
    }

    pub fn find(&self, text: &str) -> Vec<Range<usize>> {
        let mut found = self.find_whole(text);
        found.extend(self.encoded.iter().flat_map(|form| find_escaped(form, text)));
        found.extend(self.find_stubs(text));
        if !self.fragments.is_empty() {
            let windows = text.as_bytes().windows(FRAGMENT).enumerate();
            let known = windows.filter(|(_, it)| looks_random(it) && self.fragments.contains(*it));
            found.extend(known.map(|(at, _)| at..at + FRAGMENT));
        }
        found
    }

    fn find_stubs(&self, text: &str) -> Vec<Range<usize>> {
        let mut found = Vec::new();
        for (at, _) in text.match_indices(ELLIPSIS).filter(|_| self.secret.len() >= LONG) {
            let after = at + ELLIPSIS.len_utf8();
            for form in self.encoded.iter().chain([&self.secret]) {
                let lengths = || (STUB..form.len()).rev();
                let head =
                    lengths().find(|&it| form.get(..it).is_some_and(|head| text[..at].ends_with(head)));
                let tail = |length: &usize| {
                    form.get(form.len() - length..).is_some_and(|it| text[after..].starts_with(it))
                };
                found.extend(head.map(|length| at - length..at));
                found.extend(lengths().find(tail).map(|length| after..after + length));
            }
        }
        found
    }
}

/// Ordinary words and names have no digits, and few capitals.
fn looks_random(bytes: &[u8]) -> bool {
    bytes.iter().all(u8::is_ascii_graphic)
        && bytes.iter().any(u8::is_ascii_alphabetic)
        && 4 * bytes.iter().filter(|it| it.is_ascii_digit() || it.is_ascii_uppercase()).count() >= bytes.len()
}

/// Letters and digits of ASCII are never escaped, so the longest run of them tells where to look.
fn find_escaped(wanted: &str, text: &str) -> Vec<Range<usize>> {
    let runs = wanted.split(|it: char| !it.is_ascii_alphanumeric());
    if !text.contains(runs.clone().max_by_key(|run| run.len()).unwrap_or_default()) {
        return Vec::new();
    }
    let end_from = |start: usize| {
        let mut ends = vec![start];
        for character in wanted.chars() {
            ends =
                ends.iter().flat_map(|&at| lengths(character, &text[at..]).map(move |it| at + it)).collect();
            ends.sort_unstable();
            ends.dedup();
            ends.first()?;
        }
        ends.last().map(|&end| start..end)
    };
    let first = wanted.chars().next().unwrap_or_default();
    let may_start = |it: char| it == first || (!first.is_ascii_alphanumeric() && "%&\\+".contains(it));
    text.match_indices(may_start).filter_map(|(start, _)| end_from(start)).collect()
}

/// The length of each spelling of a character with which `text` starts: in an address, also encoded twice, in markup,
/// and in a quoted string.
fn lengths(character: char, text: &str) -> impl Iterator<Item = usize> {
    let plain = text.starts_with(character).then(|| character.len_utf8());
    let mut escapes = Vec::new();
    if !character.is_ascii_alphanumeric() && text.starts_with(['%', '&', '\\', '+']) {
        let (code, bytes) = (u32::from(character), character.to_string().into_bytes());
        let units = character.encode_utf16(&mut [0; 2]).to_vec();
        escapes.extend(
            ["%", "%25"].map(|mark| bytes.iter().map(|it| format!("{mark}{it:02x}")).collect::<String>()),
        );
        escapes.extend([format!("&#{code};"), format!("&#{code:03};"), format!("&#x{code:x};")]);
        escapes.extend([format!("\\x{code:02x}"), format!("\\u{{{code:x}}}")]);
        escapes.push(units.iter().map(|unit| format!("\\u{unit:04x}")).collect());
        escapes.extend(["\\", "\\\\\\"].map(|mark| format!("{mark}{character}")));
        let named = match character {
            ' ' => &["+", "%2b", "&nbsp;"][..],
            '&' => &["&amp;"],
            '<' => &["&lt;"],
            '>' => &["&gt;"],
            '"' => &["&quot;"],
            '\'' => &["&apos;"],
            '\n' => &["\\n"],
            '\t' => &["\\t"],
            _ => &[],
        };
        escapes.extend(named.iter().map(|it| (*it).to_owned()));
    }
    escapes.retain(|escape| text.get(..escape.len()).is_some_and(|it| it.eq_ignore_ascii_case(escape)));
    plain.into_iter().chain(escapes.into_iter().map(|escape| escape.len()))
}
