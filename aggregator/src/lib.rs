//! Merges what the analyzer and the browser found into one report.
//!
//! Alarms and runtime errors become *sites*, one for each rule and place. Sites with one cause become
//! one finding. The report does not depend on the order of the alarms.

mod excerpt;
mod finding;
mod fingerprint;
mod runtime_error;
mod site;
mod source;
mod summary;

use std::cmp::Reverse;

use foreclick_model::{Analysis, REPORT_FORMAT, Recording, Report, Seconds};

pub use excerpt::printable;
use source::Sources;

/// The report of one scan, with the findings that are shown by default first, and the gravest first.
pub fn aggregate(recording: &Recording, analysis: &Analysis, seconds: Seconds) -> Report {
    let sources = Sources::new(recording);
    let mut findings = finding::findings(site::sites(recording, analysis, &sources), &sources);
    findings.sort_by_key(|finding| (!finding.is_shown(), Reverse(finding.severity)));
    Report {
        format: REPORT_FORMAT,
        target: recording.target.clone(),
        findings,
        stats: summary::stats(recording, analysis, seconds),
        notices: summary::notices(recording),
        conditions: None,
        units: summary::units(recording, analysis, &sources),
    }
}
