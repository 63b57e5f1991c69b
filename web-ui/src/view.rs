//! Report data in the pieces that templates lay out. Nothing here makes markup.

use foreclick_model::{Confidence, Excerpt, Expected, Finder, Finding, Step, Symptom};
use foreclick_store::Scan;

pub struct Line<'a> {
    pub number: u32,
    pub text: &'a str,
    /// On the location's line: its text, and the rest of the line.
    pub marked: Option<(&'a str, &'a str)>,
}

pub fn lines(excerpt: &Excerpt) -> Vec<Line<'_>> {
    let mut after = excerpt.after.split('\n');
    let marked = (excerpt.marked.as_str(), after.next().unwrap_or_default());
    let marked_line = excerpt.first_line + excerpt.before.matches('\n').count() as u32;
    (excerpt.before.split('\n').chain(after).zip(excerpt.first_line..))
        .map(|(text, number)| Line { number, text, marked: (number == marked_line).then_some(marked) })
        .collect()
}

/// The parts of a message, each with whether it stood in backticks.
pub fn phrases(message: &str) -> Vec<(&str, bool)> {
    if message.matches('`').count() % 2 == 1 {
        return vec![(message, false)];
    }
    message.split('`').zip([false, true].into_iter().cycle()).collect()
}

pub fn started(scan: &Scan) -> String {
    scan.started.strftime("%Y-%m-%d %H:%M UTC").to_string()
}

pub fn duration(scan: &Scan) -> String {
    let seconds = scan.stats.seconds;
    // A report with no total is of stages that did not overlap.
    let sum = seconds.collect + seconds.build + seconds.analyze + seconds.confirm;
    format!("{:.1} s", if seconds.total > 0.0 { seconds.total } else { sum })
}

pub fn evidence(finding: &Finding) -> &'static str {
    match finding.confidence {
        Confidence::Confirmed if finding.found_by.contains(&Finder::Analysis) => {
            "The analysis found it, and it happened in the browser."
        }
        Confidence::Confirmed => "It happened in the browser while the app was explored.",
        Confidence::Likely if finding.reached => {
            "The analysis found a path to it from a state that the app was in."
        }
        Confidence::Likely => "It fails in every state that reaches it.",
        Confidence::Possible if finding.unproven.is_some() => "It may be a false alarm.",
        Confidence::Possible => "It rests on merged states, so it may be a false alarm.",
    }
}

pub struct Instruction {
    pub text: String,
    pub is_assumption: bool,
    /// How often it comes in a row.
    pub times: usize,
}

/// What a user does from the start, with the assumptions in their places.
pub fn instructions(finding: &Finding) -> Vec<Instruction> {
    let first = finding.witness.actions().next();
    let steps = finding.witness.steps.chunk_by(PartialEq::eq).map(|run| Instruction {
        text: run[0].sentence(),
        is_assumption: matches!(run[0], Step::Assume { .. }),
        times: run.len(),
    });
    let mut steps: Vec<_> = steps.collect();
    if !matches!(first, Some(Step::Navigate { .. })) {
        // With no action at all, the assumptions are about the load.
        let place = if first.is_none() { steps.len() } else { 0 };
        steps.insert(place, Instruction { text: "open the app".into(), is_assumption: false, times: 1 });
    }
    steps
}

/// What the browser did, as its console would put it.
pub fn symptom(symptom: &Symptom) -> String {
    match symptom {
        Symptom::Throws { name, message, caught } => {
            let name = name.as_ref().map(|name| format!("{name}: ")).unwrap_or_default();
            format!("{} {name}{message}", if *caught { "Caught" } else { "Uncaught" })
        }
        Symptom::Value { expression, is } => {
            let code = &expression.code;
            match is {
                Expected::OfType { name } if name == "undefined" || name == "null" => {
                    format!("{code} was {name}")
                }
                Expected::OfType { name } => format!("{code} was of type {name}"),
                Expected::Text { text } => format!("{code} was {text:?}"),
                Expected::Converted => format!("{code} was NaN, or text with \"undefined\" in it"),
                Expected::Anything => format!("{code} ran"),
            }
        }
    }
}
