//! What has become of each earlier finding. One is fixed only on evidence, so that a short scan fixes nothing.

use std::time::Instant;

use foreclick_aggregator::Recurrence;
use foreclick_collector::{Collector, Lead, Shard};
use foreclick_confirm::{Judgement, Pace, check_is_replayable, replay_finding};
use foreclick_model::{Absence, Confidence, Finding, NoticeKind, Reach, Recording, Report, Role, Rule};

pub struct Rechecks(Vec<(Finding, Recheck)>);

enum Recheck {
    /// As it is now.
    Present(Box<Finding>),
    Fixed(String),
    /// Why its replay says nothing, if it was due one.
    Unknown(Option<String>),
}

impl Rechecks {
    /// With no replays.
    pub fn none(earlier: Vec<Finding>) -> Self {
        Self(earlier.into_iter().map(|finding| (finding, Recheck::Unknown(None))).collect())
    }

    /// Replays the witness of each that was confirmed. Shards share them out.
    pub async fn replay(
        collector: &mut Collector,
        mut earlier: Vec<Finding>,
        shard: Option<Shard>,
        deadline: Instant,
    ) -> Self {
        earlier.sort_by(|one, other| (one.steps.len(), &one.id).cmp(&(other.steps.len(), &other.id)));
        let mut rechecks = Self::none(earlier);
        let due = rechecks
            .0
            .iter_mut()
            .filter(|(it, _)| it.confidence == Confidence::Confirmed && check_is_replayable(it).is_ok());
        for (position, (finding, outcome)) in due.enumerate() {
            if shard.is_some_and(|shard| !shard.owns(position)) {
                *outcome = Recheck::Unknown(Some("another shard replays it".into()));
                continue;
            }
            let replaying = async {
                (Instant::now() < deadline).then_some(())?;
                Some(replay_finding(collector, finding, Pace::Fast).await)
            };
            *outcome = match tokio::time::timeout_at(deadline.into(), replaying).await.ok().flatten() {
                Some(Ok(Judgement::Present { now, .. })) => Recheck::Present(now),
                Some(Ok(Judgement::Fixed { reason, .. })) => Recheck::Fixed(reason),
                Some(Err(error)) => Recheck::Unknown(Some(
                    error.to_string().split("; ").next().unwrap_or_default().to_owned(),
                )),
                None => Recheck::Unknown(Some("the budget left no time to replay it".into())),
            };
        }
        rechecks
    }

    /// The steps of those that are still there, so that the scan records and analyses their states again.
    pub fn leads(&self) -> impl Iterator<Item = Lead> {
        let present = self.0.iter().filter(|(_, outcome)| matches!(outcome, Recheck::Present(_)));
        present
            .map(|(finding, _)| finding.witness.steps.clone())
            .filter(|steps| !steps.is_empty())
            .map(Lead::Failure)
    }

    /// Those that a report lacks, where that says nothing of them.
    pub fn absent_from(self, report: &Report, reason: &str) -> Vec<Absence> {
        let absent =
            self.0.into_iter().filter(|(finding, _)| report.findings.iter().all(|it| it.id != finding.id));
        absent.map(|(finding, _)| Absence { finding, reason: reason.into() }).collect()
    }

    /// Puts each of them among the report's findings, or its fixed or unchecked ones.
    pub fn conclude(self, report: &mut Report, recording: &Recording) {
        let earlier_ids: Vec<String> = self.0.iter().map(|(finding, _)| finding.id.clone()).collect();
        for (finding, outcome) in self.0 {
            // A function's new name gives a new id, but its replay has led to the same place.
            if let Recheck::Present(now) = &outcome
                && report.findings.iter().all(|it| it.id != finding.id)
                && let Some(renamed) =
                    report.findings.iter_mut().find(|it| !earlier_ids.contains(&it.id) && is_at(it, now))
            {
                renamed.id = finding.id.clone();
            }
            let found = report.findings.iter().position(|it| it.id == finding.id);
            let is_settled = |wanted: Confidence| {
                found
                    .is_some_and(|at| report.findings[at].confidence >= wanted || report.findings[at].ignored)
            };
            let verdict = match outcome {
                Recheck::Present(_) if is_settled(Confidence::Confirmed) => continue,
                Recheck::Present(now) => {
                    report.findings.retain(|it| it.id != finding.id);
                    report.findings.push(*now);
                    continue;
                }
                Recheck::Fixed(_) if is_settled(Confidence::Likely) => continue,
                Recheck::Fixed(reason) => Ok(reason),
                // A finding that has sunk to a guess only for want of its replay is still open.
                Recheck::Unknown(Some(_)) if is_settled(Confidence::Likely) => continue,
                Recheck::Unknown(None) if found.is_some() => continue,
                Recheck::Unknown(excuse) => by_its_code(&finding, excuse, report, recording),
            };
            report.findings.retain(|it| it.id != finding.id);
            match verdict {
                Ok(reason) => report.fixed.push(Absence { finding, reason }),
                Err(reason) => report.unchecked.push(Absence { finding, reason }),
            }
        }
    }
}

fn is_at(found: &Finding, wanted: &Finding) -> bool {
    let mut places =
        std::iter::once(&found.location).chain(found.also_at.iter().map(|remark| &remark.location));
    found.rule == wanted.rule
        && places.any(|it| (&it.file, it.line) == (&wanted.location.file, wanted.location.line))
}

/// Why it is fixed, or why that is not known.
fn by_its_code(
    finding: &Finding,
    excuse: Option<String>,
    report: &Report,
    recording: &Recording,
) -> Result<String, String> {
    let (now, file) = (Recurrence::new(finding, recording), &finding.location.file);
    let is_broken = |kind| {
        recording
            .notices
            .iter()
            .any(|it| it.kind == kind && it.file.as_deref().is_some_and(|it| now.is_its_file(it)))
    };
    if is_broken(NoticeKind::UnparsedScript) || is_broken(NoticeKind::MissingScript) {
        return Err(format!("{file} does not load or does not parse"));
    }
    if !now.has_its_file() {
        // Any gap may be the page that loads it, and another app would have none of the files.
        let is_gone = report.is_exhaustive
            && report.notices.is_empty()
            && (report.stats.functions_run > 0 || report.stats.is_of_node);
        return if is_gone {
            Ok(format!("the app no longer loads {file}"))
        } else {
            Err(format!("the scan did not come to {file}"))
        };
    }
    if now.has_lost_its_code() {
        return Ok(format!("its code is gone from {file}"));
    }
    let coverage = || report.coverage.iter().filter(|it| now.is_its_file(&it.file));
    let is_analysed = match coverage().flat_map(|it| &it.functions).map(|it| it.reach).min() {
        Some(least) => least > Reach::NotReached,
        None => recording.scripts.iter().any(|it| it.role == Role::App && now.is_its_file(&it.file)),
    };
    // A scan can run out of things to try far from the finding, as when its login has failed.
    let has_not_run =
        now.line_now().is_some_and(|line| coverage().any(|it| it.reach_at(line) == Some(Reach::Analyzed)));
    let doubt = match () {
        // All orders of events were followed, so what has not been analysed cannot run.
        _ if !(is_analysed || report.stats.is_of_node && report.is_exhaustive) => {
            format!("not all of {file} was analysed")
        }
        // The analysis of code that no steps reach does not depend on how far the scan got.
        _ if (finding.reached || matches!(finding.rule, Rule::DeadListener | Rule::DeadEmit))
            && !report.is_exhaustive =>
        {
            "the scan ended before it had tried all that it could".into()
        }
        _ if finding.confidence == Confidence::Confirmed && has_not_run => "its function did not run".into(),
        _ => return Ok("its code was analysed again, and no longer has it".into()),
    };
    Err(excuse.unwrap_or(doubt))
}
