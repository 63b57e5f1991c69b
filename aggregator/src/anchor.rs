//! Names code by its text, and finds it again after its file has been edited.

use foreclick_model::{Anchor, Role, Script, Span};

use crate::fingerprint::without_build_hash;
use crate::source::{Sources, is_word, occurrences};

/// How many bytes on either side an anchor has, unless it takes more to tell it from other occurrences.
const CONTEXT: usize = 40;
const LONGEST_CONTEXT: usize = 5000;
/// How many characters on one side, spaces apart, show that an occurrence among several is the same.
const TELLING: usize = 8;
/// After an expression, these test it or give it a default.
const GUARDS: [&str; 5] = ["?", "||", "&&", "==", "!="];

pub fn of(span: Span, sources: &Sources) -> Option<Anchor> {
    let (script, lines, range) = sources.in_file(span)?;
    let text = lines.text;
    let around = |length: usize| {
        let start = text.ceil_char_boundary(range.start.saturating_sub(length));
        start..text.floor_char_boundary(range.end + length)
    };
    let lengths = std::iter::successors(Some(CONTEXT), |length| Some(length * 2));
    let mut contexts = lengths.take_while(|length| *length <= LONGEST_CONTEXT).map(around);
    let is_unique = |part: &str| text.find(part) == text.rfind(part);
    let context = contexts.find(|context| is_unique(&text[context.clone()])).unwrap_or(around(CONTEXT));
    Some(Anchor {
        file: path_of(&script.file).to_owned(),
        code: text[range.clone()].to_owned(),
        before: text[context.start..range.start].to_owned(),
        after: text[range.end..context.end].to_owned(),
        lead: String::new(),
    })
}

/// For an argument or a property's value: the end of the text before it, from its last name on. A fix often leaves the
/// expression as it is, and changes what is done with it.
pub fn lead_of(anchor: &Anchor) -> String {
    let before = anchor.before.trim_end();
    let start = before.trim_end_matches(|it| !is_word(it)).trim_end_matches(is_word).len();
    if before.ends_with(['(', ',', ':']) {
        before[start..].split_whitespace().collect()
    } else {
        String::new()
    }
}

/// The occurrence of the anchor's code that is most like it, unless that has gained a guard or none is like it.
/// In another file of the app, the text on both sides must be like it.
pub fn find(anchor: &Anchor, sources: &Sources) -> Option<Span> {
    let (own, others): (Vec<_>, Vec<_>) =
        sources.scripts().iter().partition(|it| is_same_file(&it.file, &anchor.file));
    let is_still_there = own
        .iter()
        .any(|it| sources.recording().files.get(&it.file).unwrap_or(&it.text).contains(&anchor.code));
    match is_still_there {
        true => find_in(own, anchor, sources, 0),
        false => {
            find_in(others.into_iter().filter(|it| it.role == Role::App).collect(), anchor, sources, TELLING)
        }
    }
}

/// `least` is for how many characters each side must agree, as far as the anchor has them.
fn find_in(scripts: Vec<&Script>, anchor: &Anchor, sources: &Sources, least: usize) -> Option<Span> {
    let needed = [&anchor.before, &anchor.after].map(|side| agreement(side.chars(), side.chars()).min(least));
    let mut candidates = Vec::new();
    for script in scripts {
        let whole = Span { script: script.id, start: 0, end: script.text.len() as u32 };
        let (_, lines, extent) = sources.in_file(whole)?;
        for at in occurrences(lines.text, extent, &anchor.code) {
            let range = at..at + anchor.code.len();
            let (before, after) = (&lines.text[..range.start], &lines.text[range.end..]);
            let has_lead =
                agreement(before.chars().rev(), anchor.lead.chars().rev()) == anchor.lead.chars().count();
            if has_lead {
                let sides = [
                    agreement(before.chars().rev(), anchor.before.chars().rev()),
                    agreement(after.chars(), anchor.after.chars()),
                ];
                if sides[0] >= needed[0] && sides[1] >= needed[1] {
                    candidates.push((sides, after, script.id, range));
                }
            }
        }
    }
    let is_only = candidates.len() == 1;
    let (sides, after, script, range) =
        candidates.into_iter().max_by_key(|(sides, ..)| sides[0] + sides[1])?;
    let is_guarded = |after: &str| GUARDS.iter().any(|guard| after.trim_start().starts_with(guard));
    let is_alike = is_only || sides[0].max(sides[1]) >= TELLING;
    (is_alike && (is_guarded(&anchor.after) || !is_guarded(after)))
        .then(|| sources.in_script(script, range))?
}

/// For how many characters two texts agree, spaces apart.
fn agreement(one: impl Iterator<Item = char>, other: impl Iterator<Item = char>) -> usize {
    let is_visible = |character: &char| !character.is_whitespace();
    one.filter(is_visible).zip(other.filter(is_visible)).take_while(|(one, other)| one == other).count()
}

/// Whether two names stand for one file, perhaps of different builds.
pub fn is_same_file(one: &str, other: &str) -> bool {
    without_build_hash(path_of(one)) == without_build_hash(path_of(other))
}

/// A second text from one path is named `path#2`.
pub fn path_of(file: &str) -> &str {
    file.split('#').next().unwrap_or(file)
}
