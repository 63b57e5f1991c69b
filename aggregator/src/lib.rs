//! Merges what the analyzer and the browser found into one report.
//!
//! Alarms and runtime errors are gathered into *suspects*, one for each rule and place. With the verdict of its
//! replays, each becomes a *site*. Sites with one cause become one finding.
//! The report does not depend on the order of the alarms.

mod anchor;
mod automaton;
mod code;
mod coverage;
mod doubt;
mod excerpt;
mod finding;
mod fingerprint;
mod flow;
mod footprint;
mod graph;
mod ignore;
mod layout;
mod lines;
mod merge;
mod nesting;
mod original;
mod recurrence;
mod reply_diff;
mod runtime_error;
mod site;
mod source;
mod summary;
mod suspect;
mod verdict;

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;

use foreclick_model::{Analysis, Finding, REPORT_FORMAT, Recording, Report, Seconds};

pub use coverage::branch_coverage;
pub use excerpt::printable;
pub use footprint::footprint_of_file;
pub use merge::merge;
pub use recurrence::{Change, Recurrence};
pub use reply_diff::add_reply_diffs;
pub use site::best_alarm;
pub use suspect::{Place, Suspect, Suspects};
pub use verdict::{Demonstration, Sight, Verdict, Verdicts};

/// The report of one scan, with the findings that are shown by default first, and the gravest first.
pub fn aggregate(
    recording: &Recording,
    analysis: &Analysis,
    verdicts: &Verdicts,
    seconds: Seconds,
) -> Report {
    let suspects = Suspects::new(recording, analysis);
    let sources = &suspects.sources;
    let mut findings = finding::findings(site::sites(&suspects, analysis, verdicts), sources);
    let misspelt_rules = ignore::apply(&mut findings, sources);
    sort(&mut findings);
    let coverage = coverage::coverage(recording, analysis, sources);
    Report {
        format: REPORT_FORMAT,
        target: recording.target.clone(),
        stats: summary::stats(recording, analysis, seconds),
        notices: [summary::notices(recording), misspelt_rules].concat(),
        units: summary::units(recording, analysis, sources),
        sources: coverage::texts(&coverage, &findings, sources),
        event_graph: graph::graph(recording, analysis, sources),
        findings,
        coverage,
        ..Report::default()
    }
}

/// The text of a file, by the name that a report gives it.
pub fn text_of<'a>(recording: &'a Recording, file: &str) -> Option<&'a str> {
    source::Sources::new(recording).text_of(file)
}

/// The text of each file that has a function of the app.
pub fn own_files(recording: &Recording) -> BTreeMap<String, Arc<str>> {
    let sources = source::Sources::new(recording);
    coverage::texts(&coverage::coverage(recording, &Analysis::default(), &sources), &[], &sources)
}

/// Puts findings in the order of a report.
pub fn sort(findings: &mut [Finding]) {
    findings.sort_by_cached_key(|it| (!it.is_open(), Reverse(it.severity), it.location.clone()));
}
