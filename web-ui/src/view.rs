//! Report data in the pieces that templates lay out. Nothing here makes markup.

use foreclick_model::{
    BranchCoverage, Confidence, Expected, FileCoverage, Finder, Finding, Reach, Report, Step, Symptom,
    Triage, UnitSummary,
};
use foreclick_store::{Scan, Standing, Tracked};
use jiff::Timestamp;

/// The parts of a message, each with whether it stood in backticks.
pub fn phrases(message: &str) -> Vec<(&str, bool)> {
    if message.matches('`').count() % 2 == 1 {
        return vec![(message, false)];
    }
    // A template in the code has backticks of its own, which do not stand between words.
    let is_nested = message.split('`').skip(2).step_by(2).any(|text| text.contains("${"));
    if let Some((head, (code, tail))) = message
        .split_once('`')
        .and_then(|(head, rest)| Some((head, rest.rsplit_once('`')?)))
        .filter(|_| is_nested)
    {
        return vec![(head, false), (code, true), (tail, false)];
    }
    message.split('`').zip([false, true].into_iter().cycle()).collect()
}

pub fn moment(time: &Timestamp) -> String {
    time.strftime("%Y-%m-%d %H:%M UTC").to_string()
}

pub fn short_commit(commit: &str) -> &str {
    &commit[..commit.floor_char_boundary(8)]
}

/// A file, a place or a route, without the escapes of a URL.
pub fn name(name: &impl ToString) -> String {
    foreclick_export::decoded(&name.to_string()).into_owned()
}

pub fn in_url(text: &str) -> String {
    percent_encoding::utf8_percent_encode(text, percent_encoding::NON_ALPHANUMERIC).to_string()
}

/// The one word that says most of where a finding stands.
pub fn standing(tracked: &Tracked) -> String {
    match (tracked.status, tracked.triage) {
        (Standing::Fixed, _) | (_, Triage::Open) => tracked.status.name().to_owned(),
        (_, triage) => triage.to_string(),
    }
}

/// The same for a finding of one scan.
pub fn remark(finding: &Finding) -> String {
    match finding.triage {
        Triage::Open => finding.status.map(|status| status.to_string()).unwrap_or_default(),
        triage => triage.to_string(),
    }
}

/// What someone has decided of it, if anything.
pub fn decision(finding: &Finding) -> String {
    match finding.triage {
        Triage::Open => String::new(),
        triage if triage.dismisses() => format!("dismissed: {triage}"),
        triage => format!("marked {triage}"),
    }
}

pub fn class_of(reach: Option<Reach>) -> &'static str {
    match reach {
        Some(Reach::Run) => "run",
        Some(Reach::Analyzed) => "analyzed",
        Some(Reach::NotReached) => "not-reached",
        None => "",
    }
}

/// The class, the start and the length of each part of a file's bar.
pub fn parts_of(file: &FileCoverage) -> Vec<(&'static str, usize, usize)> {
    let mut end = 0;
    let part = |reach| {
        end += file.count(reach);
        (class_of(Some(reach)), end - file.count(reach), file.count(reach))
    };
    [Reach::Run, Reach::Analyzed, Reach::NotReached].map(part).into()
}

/// The unfinished ones first.
pub fn units(report: &Report) -> Vec<&UnitSummary> {
    let mut units: Vec<_> = report.units.iter().collect();
    units.sort_by_key(|unit| unit.unfinished.is_none());
    units
}

/// Whether a handler's function has run, though no state of it may have been recorded.
pub fn has_run(unit: &UnitSummary, report: &Report) -> bool {
    let of_its_function = || {
        let place = unit.location.as_ref()?;
        let file = &report.coverage[report.coverage.binary_search_by(|it| it.file.cmp(&place.file)).ok()?];
        Some(file.functions.iter().find(|it| (it.line, it.column) == (place.line, place.column))?.reach)
    };
    unit.fired || of_its_function() == Some(Reach::Run)
}

pub fn branches_of<'a>(report: &'a Report, file: &str) -> &'a [BranchCoverage] {
    let rest = &report.branches[report.branches.partition_point(|it| *it.file < *file)..];
    &rest[..rest.partition_point(|it| it.file == file)]
}

/// Such as "3 of 4", or nothing if there are none.
pub fn branches_run(branches: &[BranchCoverage]) -> String {
    match branches.len() {
        0 => String::new(),
        all => format!("{} of {all}", branches.iter().filter(|it| it.has_run).count()),
    }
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
        Confidence::Likely if finding.rule.is_of_an_absence() => {
            "No run and no text of the app speaks against it."
        }
        Confidence::Possible if finding.rule.is_of_an_absence() => {
            "Code that the analysis could not follow may make it happen."
        }
        Confidence::Likely if finding.reached => {
            "The analysis found a path to it from a state that the app can be in."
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
    /// How many of the witness's steps have been taken after it.
    pub done: usize,
}

/// What a user does from the start, with the assumptions in their places.
pub fn instructions(finding: &Finding) -> Vec<Instruction> {
    let first = finding.witness.actions().next();
    let named = finding.witness.named_steps();
    let mut done = 0;
    let steps = named.chunk_by(PartialEq::eq).map(|run| {
        done += run.len();
        let is_assumption = matches!(run[0].0, Step::Assume { .. });
        Instruction { text: run[0].0.sentence_with(run[0].1), is_assumption, times: run.len(), done }
    });
    let mut steps: Vec<_> = steps.collect();
    if !matches!(first, Some(Step::Navigate { .. })) {
        // With no action at all, the assumptions are about the load.
        let place = if first.is_none() { steps.len() } else { 0 };
        steps.insert(
            place,
            Instruction { text: "open the app".into(), is_assumption: false, times: 1, done: 0 },
        );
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
        Symptom::Shows { message, .. } => message.clone(),
        Symptom::Value { expression, is } => {
            let code = &expression.code;
            match is {
                Expected::OfType { name } if name == "undefined" || name == "null" => {
                    format!("{code} was {name}")
                }
                Expected::OfType { name } => format!("{code} was of type {name}"),
                Expected::Text { text } => format!("{code} was {text:?}"),
                Expected::Converted => format!("{code} was NaN, or text with \"undefined\" in it"),
                Expected::Marked { text, .. } => format!("{code} held the marker {text}"),
                Expected::Anything => format!("{code} ran"),
            }
        }
    }
}
