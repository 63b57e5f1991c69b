//! Merges what the analyzer and the browser found into one report.
//!
//! Alarms and runtime errors are gathered into *suspects*, one for each rule and place. With the verdict of its
//! replays, each becomes a *site*. Sites with one cause become one finding.
//! The report does not depend on the order of the alarms.

mod anchor;
mod excerpt;
mod finding;
mod fingerprint;
mod layout;
mod original;
mod recurrence;
mod runtime_error;
mod site;
mod source;
mod summary;
mod suspect;
mod verdict;

use std::cmp::Reverse;

use foreclick_model::{Analysis, REPORT_FORMAT, Recording, Report, Seconds};

pub use excerpt::printable;
pub use recurrence::Recurrence;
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
    findings.sort_by_key(|finding| (!finding.is_shown(), Reverse(finding.severity)));
    Report {
        format: REPORT_FORMAT,
        target: recording.target.clone(),
        findings,
        stats: summary::stats(recording, analysis, seconds),
        notices: summary::notices(recording),
        conditions: None,
        units: summary::units(recording, analysis, sources),
    }
}
