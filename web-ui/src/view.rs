//! Report data in the pieces that templates lay out. Nothing here makes markup.

use foreclick_model::{Confidence, Excerpt, Finder, Finding};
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
    format!("{:.1} s", seconds.collect + seconds.build + seconds.analyze + seconds.confirm)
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
        Confidence::Possible => "It rests on merged states, so it may be a false alarm.",
    }
}
