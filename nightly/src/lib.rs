//! Compares a scan with those before it, and says whether it fails.

pub mod diff;
mod identity;
mod past;
mod policy;
mod reach;
mod recheck;
pub mod report_file;
pub mod revision;
pub mod text_file;

use std::collections::HashSet;

use foreclick_model::{Absence, Confidence, Earlier, Finding, Notice, NoticeKind, Report, Severity, Status};

pub use self::past::{Glimpse, History, Past, with_footprint};
pub use self::policy::{Baseline, FailOn, Policy};
pub use self::reach::compare_reach;
pub use self::recheck::Rechecks;

/// Applies the rules' levels, and gives each finding its status and triage.
pub fn classify(report: &mut Report, past: &Past, policy: &Policy) {
    let level = |finding: &Finding| policy.level_of(finding.rule);
    report.findings.retain(|finding| level(finding) != Some(None));
    for absences in [&mut report.fixed, &mut report.unchecked] {
        absences.retain(|absence| level(&absence.finding) != Some(None));
    }
    for finding in &mut report.findings {
        finding.severity = level(finding).flatten().unwrap_or(finding.severity);
        finding.triage = past.triage.get(&finding.id).copied().unwrap_or_default();
        finding.status = Some(Status::of(finding, past.baseline.get(&finding.id).copied()));
    }
    foreclick_aggregator::sort(&mut report.findings);

    let shown = report.findings.iter().filter(|finding| finding.is_shown());
    let named: HashSet<_> = shown.chain(report.fixed.iter().map(|it| &it.finding)).map(|it| &it.id).collect();
    let fixed =
        past.baseline.iter().filter(|(id, earlier)| **earlier == Earlier::Fixed && !named.contains(id));
    report.fixed_earlier = fixed.map(|(id, _)| id.clone()).collect();
    report.name = Some(past.name.clone());
}

/// A scan that was stopped says so, and calls nothing fixed.
pub fn mark_as_cut_short(report: &mut Report, reason: &str) {
    let message = format!("{reason}, so this is only what was found until then");
    report.notices.insert(0, Notice { kind: NoticeKind::Incomplete, file: None, message });
    (report.is_exhaustive, report.cut_short) = (false, Some(reason.into()));
    let fixed = std::mem::take(&mut report.fixed);
    report.unchecked.extend(fixed.into_iter().map(|absence| Absence { reason: reason.into(), ..absence }));
}

/// The shards of a scan may not have been given the history that their merged report is compared with.
pub fn add_unchecked(report: &mut Report, past: &Past) {
    let absent = report.fixed.iter().chain(&report.unchecked).map(|absence| &absence.finding);
    let named: HashSet<_> = report.findings.iter().chain(absent).map(|finding| finding.id.clone()).collect();
    let reason = "no shard looked for it; give the shards the same --db or --baseline";
    let others = past.open.iter().filter(|finding| !named.contains(&finding.id));
    report
        .unchecked
        .extend(others.map(|finding| Absence { finding: finding.clone(), reason: reason.into() }));
}

pub fn fails(finding: &Finding, policy: &Policy) -> bool {
    let is_known = policy.baseline.is_some() && finding.status == Some(Status::Known);
    finding.is_open()
        && !is_known
        && match policy.fail_on {
            FailOn::Warning => true,
            FailOn::Error => finding.severity == Severity::Error,
            FailOn::Confirmed => finding.confidence == Confidence::Confirmed,
            FailOn::Never => false,
        }
}
