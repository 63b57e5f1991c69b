//! Texts that match a regular expression.
//!
//! A sample need not match: the search checks each with the real engine. Texts that do not match come
//! from the search's own edits.

mod translate;

use fastrand::Rng;
use regex_syntax::ParserBuilder;
use regex_syntax::hir::{Class, Hir, HirKind};
use rustc_hash::FxHashMap;

const VARIANTS: usize = 8;
/// How many more texts are drawn, for a match that must also differ from each entry of a table.
const RARE_VARIANTS: usize = 40;
const MAX_LENGTH: usize = 2000;

/// A class gives the first of these that it has.
const NATURAL: &str = "abcdefxyz1234567890ABCDEFXYZ-_. ";

#[derive(Default)]
pub struct Samples(FxHashMap<(String, String), Texts>);

#[derive(Default)]
pub struct Texts {
    /// The shortest comes first.
    pub usual: Vec<String>,
    /// These use all that the pattern's classes allow.
    pub rare: Vec<String>,
}

impl Samples {
    pub fn of(&mut self, source: &str, flags: &str) -> &Texts {
        self.0.entry((source.to_owned(), flags.to_owned())).or_insert_with(|| samples(source, flags))
    }
}

fn samples(source: &str, flags: &str) -> Texts {
    let parse = |pattern: &String| ParserBuilder::new().build().parse(pattern).ok();
    let translated = translate::from_javascript(source, flags.contains(['u', 'v']));
    let Some(main) = parse(&translated.main) else { return Texts::default() };
    let sides = |patterns: &[String]| -> String {
        patterns.iter().filter_map(parse).map(|side| Writer::new(0).sample(&side)).collect()
    };
    let (ahead, behind) = (sides(&translated.ahead), sides(&translated.behind));

    let mut samples = Vec::new();
    for variant in 0..VARIANTS {
        let sample = Writer::new(variant).sample(&main);
        if !ahead.is_empty() && variant < 2 {
            // What a lookahead asks for may lie within the match, as in a rule for passwords, or after it.
            let rest: String = sample.chars().skip(ahead.chars().count()).collect();
            samples.extend([format!("{behind}{ahead}{rest}"), format!("{behind}{sample}{ahead}")]);
        }
        let sample = format!("{behind}{sample}");
        if !samples.contains(&sample) {
            samples.push(sample);
        }
    }
    let mut rare = Vec::new();
    for variant in VARIANTS..VARIANTS + RARE_VARIANTS {
        let sample = format!("{behind}{}", Writer::new(variant).sample(&main));
        if !samples.contains(&sample) && !rare.contains(&sample) {
            rare.push(sample);
        }
    }
    Texts { usual: samples, rare }
}

/// Variant 0 is the shortest text, and variant 1 has each optional part once. The others are drawn at random.
struct Writer {
    variant: usize,
    random: Rng,
    text: String,
    /// Counts repetitions that write nothing too.
    fuel: usize,
}

impl Writer {
    fn new(variant: usize) -> Self {
        Self { variant, random: Rng::with_seed(variant as u64), text: String::new(), fuel: 4 * MAX_LENGTH }
    }

    fn sample(mut self, pattern: &Hir) -> String {
        self.write(pattern);
        self.text
    }

    fn write(&mut self, pattern: &Hir) {
        if self.fuel == 0 || self.text.len() > MAX_LENGTH {
            self.fuel = 0;
            return;
        }
        self.fuel -= 1;
        match pattern.kind() {
            HirKind::Empty | HirKind::Look(_) => {}
            HirKind::Literal(literal) => self.text += &String::from_utf8_lossy(&literal.0),
            HirKind::Class(class) => {
                let member = self.member(class);
                self.text.extend(member);
            }
            HirKind::Capture(group) => self.write(&group.sub),
            HirKind::Concat(parts) => parts.iter().for_each(|part| self.write(part)),
            HirKind::Alternation(branches) => {
                // Taking turns reaches every branch of a short list, which chance may not.
                let turn = if self.variant < VARIANTS - 2 { self.variant } else { self.random.usize(..) };
                self.write(&branches[turn % branches.len()]);
            }
            HirKind::Repetition(repetition) => {
                let count = match self.variant {
                    0 => repetition.min,
                    1 => repetition.min.max(1),
                    _ => repetition.min.saturating_add(self.random.u32(..3)),
                };
                for _ in 0..count.min(repetition.max.unwrap_or(u32::MAX)) {
                    if self.fuel > 0 {
                        self.write(&repetition.sub);
                    }
                }
            }
        }
    }

    fn member(&mut self, class: &Class) -> Option<char> {
        let ranges: Vec<(char, char)> = match class {
            Class::Unicode(class) => class.iter().map(|range| (range.start(), range.end())).collect(),
            Class::Bytes(class) => {
                class.iter().map(|range| (range.start().into(), range.end().into())).collect()
            }
        };
        let has = |character: &char| ranges.iter().any(|(start, end)| (start..=end).contains(&character));
        let printable = || (' '..='~').filter(has);
        let mut members: Vec<char> = NATURAL.chars().filter(has).collect();
        if members.is_empty() || self.variant >= VARIANTS - 1 {
            members = printable().collect();
        }
        match members.len() {
            0 => ['é', '€', '\n'].into_iter().find(has).or(ranges.first().map(|range| range.0)),
            _ if self.variant < 2 => Some(members[0]),
            count => Some(members[self.random.usize(..count)]),
        }
    }
}
