//! Edits of a text that a condition suggests.
//!
//! An operation rarely sees the input itself, but a trimmed, sliced, split or captured piece of it. So an
//! edit looks for that piece in the input, and writes there what the operation compares it with. That
//! inverts a chain of operations without knowing any of them.

use std::ops::Range;

use foreclick_domain::Value;

use super::{Scene, inverse, stock};
use crate::pattern::Samples;
use crate::problem::{Form, NodeId, Role};

const MAX_EDITS: usize = 400;
const MAX_PLACES: usize = 3;
const MAX_FILLERS: usize = 2;

/// Characters that make a text fail a pattern or a built-in, whatever else it has to hold.
const SPOILERS: &[&str] = &["a", "1", "A", " ", "!", "%", "€", "(", "\\", "\""];

/// The operations that tell whether a built-in takes a text.
const REFUSERS: [&str; 5] = ["isRegex", "isSelector", "isValidName", "resolveUrl", "atob"];

/// The operations that parse a text, each with one that it takes.
const PARSERS: [(&str, &str); 3] =
    [("resolveUrl", inverse::ANY_URL), ("parseDate", "2030-01-31"), ("parseJson", "{}")];

#[derive(Default)]
pub struct Plan {
    pub edits: Vec<String>,
    /// What to repeat for more parts or more matches.
    pub fillers: Vec<String>,
}

struct Planner<'a> {
    scene: &'a Scene<'a>,
    text: &'a str,
    plan: Plan,
}

pub fn plan(scene: &Scene, text: &str, samples: &mut Samples) -> Plan {
    let mut planner = Planner { scene, text, plan: Plan::default() };
    for &id in scene.nodes {
        if planner.plan.edits.len() < MAX_EDITS {
            planner.follow(id, samples);
        }
    }
    for spoiler in SPOILERS.iter().filter(|_| !text.is_empty()) {
        planner.plan.edits.extend([format!("{text}{spoiler}"), format!("{spoiler}{text}")]);
    }
    let mut plan = planner.plan;
    if REFUSERS.iter().any(|name| scene.applies(name)) {
        for mark in stock::marks_in_patterns(scene.problem) {
            plan.edits.extend([
                format!("{text}{mark}"),
                format!("{mark}{text}"),
                format!("{text}{mark}{mark}"),
            ]);
        }
    }
    plan.edits.extend([text.to_lowercase(), text.to_uppercase()]);
    plan.fillers.truncate(MAX_FILLERS);
    plan
}

impl Planner<'_> {
    fn follow(&mut self, id: NodeId, samples: &mut Samples) {
        let scene = self.scene;
        let Form::Apply { operation, role, arguments } = &scene.problem.nodes[id].form else { return };
        self.make_numeric(id);
        if let Some((_, sample)) = PARSERS.iter().find(|(name, _)| *name == operation.name) {
            self.make_equal(arguments[0], sample);
        }
        let is_counted = operation.name.ends_with("Count");
        match (role, &arguments[..]) {
            (Role::Add | Role::Choose | Role::And | Role::Or | Role::Test, _) => {}
            (Role::Select, &[key, ..]) => {
                for wanted in scene.fitting_first(id).into_iter().filter_map(Value::to_text) {
                    self.make_equal(key, &wanted.to_string());
                }
            }
            (Role::Equality | Role::Order, &[a, b]) => {
                for (subject, other) in [(a, b), (b, a)] {
                    let Some(wanted) = scene.text(other) else { continue };
                    self.make_equal(subject, &wanted);
                    self.make_equal(subject, &format!("{wanted}a"));
                }
            }
            (Role::Code, &[subject, index, ..]) => {
                let codes = scene.numbers_near().filter(|&code| code >= 32.0);
                for character in codes.filter_map(|code| char::from_u32(code as u32)) {
                    self.work_in(subject, &character.to_string());
                }
                self.try_characters(subject, scene.number(index).unwrap_or_default() as usize);
            }
            (_, &[subject, radix]) if operation.name == "parseInt" => {
                let radix =
                    scene.number(radix).filter(|radix| (2.0..=36.0).contains(radix) && *radix != 10.0);
                for (radix, number) in
                    radix.into_iter().flat_map(|it| scene.numbers_near().map(move |n| (it, n)))
                {
                    let numeral = inverse::run("toRadix", &[number.into(), radix.into()]);
                    self.make_equal(subject, &numeral.unwrap_or_default());
                }
            }
            _ if operation.name == "queryParameter" => self.make_equal(id, "a"),
            _ if operation.name == "queryCount" => self.plan.fillers.push("&a".to_owned()),
            (Role::Pattern, &[source, flags, subject, ..]) if !scene.depends(source) => {
                let Some((source, flags)) = scene.text(source).zip(scene.text(flags)) else { return };
                let samples = samples.of(&source, &flags);
                for sample in &samples.usual {
                    self.work_in(subject, sample);
                }
                if scene.applies("regexGroup") {
                    samples.rare.iter().for_each(|sample| self.make_equal(subject, sample));
                }
                if let Some(sample) = samples.usual.iter().find(|sample| is_counted && !sample.is_empty()) {
                    self.plan.fillers.extend([format!("{sample}a"), format!(" {sample}")]);
                }
            }
            _ => {
                for (&subject, &other) in arguments.iter().flat_map(|a| arguments.iter().map(move |b| (a, b)))
                {
                    let Some(part) = scene.text(other).filter(|_| subject != other) else { continue };
                    if scene.depends(other) && !scene.depends(subject) {
                        continue;
                    }
                    self.work_in(subject, &part);
                    if is_counted && !part.is_empty() {
                        self.plan.fillers.push(format!("{part}a"));
                    }
                }
                self.search_within(arguments);
            }
        }
    }

    /// Puts each printable character at one index of a piece, since arithmetic may hide which code is wanted.
    fn try_characters(&mut self, subject: NodeId, index: usize) {
        let Some(place) = self.places(subject).into_iter().next().filter(|_| index < MAX_EDITS) else {
            return;
        };
        let mut piece: Vec<char> = self.text[place.clone()].chars().collect();
        piece.resize(piece.len().max(index + 1), 'a');
        for character in ' '..='~' {
            piece[index] = character;
            self.replace(place.clone(), &String::from_iter(&piece));
        }
    }

    /// If a node decodes another, edits after which that one is the encoded form of `wanted`.
    fn make_encoded(&mut self, subject: NodeId, wanted: &str) {
        let scene = self.scene;
        let Form::Apply { operation, arguments, .. } = &scene.problem.nodes[subject].form else { return };
        let Some(&source) = arguments.first() else { return };
        let current = || scene.text(source).unwrap_or_default();
        let whole = |id| scene.number(id).map(|number| (number as usize).min(MAX_EDITS));
        let encoded = match (operation.name, &arguments[1..]) {
            ("queryParameter", &[name]) => {
                scene.text(name).map(|name| inverse::with_parameter(&current(), &name, wanted))
            }
            ("queryPart", &[number, side]) => (whole(number).zip(whole(side)))
                .map(|(number, side)| inverse::with_pair_part(&current(), number, side, wanted)),
            ("urlPart", &[name]) => {
                scene.text(name).and_then(|name| inverse::with_url_part(&current(), &name, wanted))
            }
            ("resolveUrl", _) => Some(wanted.to_owned()),
            (name, _) => inverse::preimage(name, wanted),
        };
        if let Some(encoded) = encoded {
            self.make_equal(source, &encoded);
        }
    }

    /// A piece that is read as a number needs a numeral, which a later move can turn.
    fn make_numeric(&mut self, id: NodeId) {
        let (scene, arguments) = (self.scene, self.scene.problem.nodes[id].arguments());
        let is_number = |id: NodeId| matches!(scene.values[id], Some(Value::Number(_)));
        let reads_number = match scene.problem.nodes[id].role() {
            Role::Equality | Role::Order => arguments.iter().copied().any(is_number),
            _ => matches!(scene.values[id], Some(Value::Number(result)) if result == 0.0 || result.is_nan()),
        };
        for &argument in arguments.iter().filter(|_| reads_number) {
            if scene.text(argument).is_some_and(|text| !text.contains(|it: char| it.is_ascii_digit())) {
                self.make_equal(argument, "1");
            }
        }
    }

    /// Where the input is what is looked for, as in a filter, any piece of the other text is found.
    fn search_within(&mut self, arguments: &[NodeId]) {
        let &[whole, part, ..] = arguments else { return };
        let Some(whole) = self.scene.text(whole).filter(|_| !self.scene.depends(whole)) else { return };
        for (end, _) in whole.char_indices().skip(1).take(4) {
            self.make_equal(part, &whole[..end]);
        }
        for word in whole.split_whitespace().take(4) {
            self.make_equal(part, word);
        }
    }

    /// Edits after which a node may be `wanted`.
    fn make_equal(&mut self, subject: NodeId, wanted: &str) {
        let scene = self.scene;
        if !scene.depends(subject) || self.plan.edits.len() >= MAX_EDITS {
            return;
        }
        let node = &scene.problem.nodes[subject];
        if let (Role::Add, &[head, tail]) = (node.role(), node.arguments()) {
            let spelt =
                |id: NodeId| scene.values[id].as_ref().and_then(Value::to_text).map(|it| it.to_string());
            if let Some(rest) = spelt(head).and_then(|head| wanted.strip_prefix(&head)) {
                self.make_equal(tail, rest);
            }
            if let Some(rest) = spelt(tail).and_then(|tail| wanted.strip_suffix(&tail)) {
                self.make_equal(head, rest);
            }
            // Another move may then get the tail right.
            if scene.problem.nodes[tail].reads != 0 {
                let breaks = wanted.char_indices().filter(|(_, character)| !character.is_alphanumeric());
                for (at, character) in breaks.take(MAX_PLACES) {
                    self.make_equal(head, &wanted[..at + character.len_utf8()]);
                }
            }
            return;
        }
        self.make_encoded(subject, wanted);
        for place in self.places(subject) {
            self.replace(place, wanted);
        }
        if let Form::Apply { operation, arguments, .. } = &node.form
            && let ("splitPart", &[_, separator, index]) = (operation.name, &arguments[..])
            && let (Some(separator), Some(Value::Number(index))) =
                (scene.text(separator), &scene.values[index])
        {
            // A part beyond the last needs the separators before it.
            let missing =
                (*index as usize).min(MAX_EDITS).saturating_sub(self.text.matches(&separator).count());
            self.plan.edits.push([self.text, &separator.repeat(missing), wanted].concat());
        }
        self.plan.edits.push(wanted.to_owned());
    }

    /// Edits after which a node may hold `part`, at either end or inside, or may no longer hold it.
    fn work_in(&mut self, subject: NodeId, part: &str) {
        if !self.scene.depends(subject) || self.plan.edits.len() >= MAX_EDITS {
            return;
        }
        self.make_equal(subject, part);
        for place in self.places(subject) {
            let piece = &self.text[place.clone()];
            if piece.is_empty() {
                for changed in [format!("a{part}"), format!("{part}b"), format!("a{part}b")] {
                    self.replace(place.clone(), &changed);
                }
                continue;
            }
            let (length, width) = (piece.chars().count(), part.chars().count());
            let at = |count: usize| piece.char_indices().nth(count).map_or(piece.len(), |(at, _)| at);
            let (head, tail) = piece.split_at(at(length / 2));
            let changes = [
                format!("{piece}{part}"),
                format!("{part}{piece}"),
                format!("{piece}{part}b"),
                format!("{piece} {part}"),
                format!("{head}{part}{tail}"),
                // These two keep the length, which a pattern may fix.
                format!("{part}{}", &piece[at(width)..]),
                format!("{}{part}", &piece[..at(length.saturating_sub(width))]),
                piece.replace(part, ""),
                overlapped(piece, part),
                overlapped(part, piece),
            ];
            for changed in changes {
                self.replace(place.clone(), &changed);
            }
        }
    }

    /// Where in the input a node's value may come from.
    fn places(&self, subject: NodeId) -> Vec<Range<usize>> {
        let whole = 0..self.text.len();
        if matches!(self.scene.problem.nodes[subject].form, Form::Variable(_)) {
            return vec![whole];
        }
        let piece = self.scene.text(subject).unwrap_or_default().to_ascii_lowercase();
        let mut places: Vec<Range<usize>> = if piece.is_empty() {
            // A missing piece belongs at the end, or beside a separator.
            let separators =
                self.text.char_indices().rev().filter(|(_, character)| !character.is_alphanumeric());
            let gaps = [self.text.len(), 0].into_iter().chain(separators.map(|(at, it)| at + it.len_utf8()));
            gaps.map(|at| at..at).collect()
        } else {
            let text = self.text.to_ascii_lowercase();
            let mut found: Vec<_> = text.match_indices(&piece).map(|(at, _)| at..at + piece.len()).collect();
            // A whole word is likelier than letters within another.
            let joins = |character: Option<char>| character.is_some_and(char::is_alphanumeric);
            found.sort_by_key(|it| {
                joins(text[..it.start].chars().next_back()) || joins(text[it.end..].chars().next())
            });
            found
        };
        places.dedup();
        places.truncate(MAX_PLACES);
        if places.is_empty() { vec![whole] } else { places }
    }

    fn replace(&mut self, place: Range<usize>, piece: &str) {
        self.plan.edits.push([&self.text[..place.start], piece, &self.text[place.end..]].concat());
    }
}

/// The shortest text that starts with `head` and ends with `tail`.
fn overlapped(head: &str, tail: &str) -> String {
    let start = head.char_indices().map(|(at, _)| at).find(|&at| tail.starts_with(&head[at..]));
    [&head[..start.unwrap_or(head.len())], tail].concat()
}
