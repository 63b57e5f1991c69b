//! What has become of each earlier finding. One is fixed only on evidence, so that a short scan fixes nothing.

use std::time::Instant;

use foreclick_aggregator::{Change, Recurrence};
use foreclick_collector::{Collector, Lead, Shard};
use foreclick_confirm::{Judgement, Pace, check_is_replayable, replay_finding};
use foreclick_model::{
    Absence, Confidence, Course, Finding, NoticeKind, Reach, Recording, Report, Role, Rule,
};

use crate::identity;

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
        identity::keep_ids(&Vec::from_iter(self.0.iter().map(|(finding, _)| finding)), report);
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
            if let (Some(at), Recheck::Unknown(_)) = (found, &outcome) {
                keep_proof(&finding, &mut report.findings[at]);
            }
            let is_settled = |wanted: Confidence| {
                found
                    .is_some_and(|at| report.findings[at].confidence >= wanted || report.findings[at].ignored)
            };
            let verdict = match outcome {
                Recheck::Present(now) if is_settled(Confidence::Confirmed) => {
                    found.into_iter().for_each(|at| keep_proof(&now, &mut report.findings[at]));
                    continue;
                }
                Recheck::Present(now) => {
                    report.findings.retain(|it| it.id != finding.id);
                    report.findings.push(*now);
                    continue;
                }
                Recheck::Fixed(_) if is_settled(Confidence::Likely) => continue,
                Recheck::Fixed(reason) => Ok(reason),
                // A finding that has sunk to a guess only for want of its replay is still open.
                Recheck::Unknown(Some(_)) if is_settled(Confidence::Likely) => continue,
                Recheck::Unknown(None) if is_settled(Confidence::Likely) => continue,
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

/// A finding that was not replayed tonight keeps the proof that it had, while its function is the same.
fn keep_proof(old: &Finding, new: &mut Finding) {
    let place = |finding: &Finding| Some(finding.footprint.as_ref()?.place?.1);
    let is_the_same = place(old).map_or(old.excerpt == new.excerpt, |old| Some(old) == place(new));
    if new.proof.is_some() || old.proof.is_none() || new.confidence == Confidence::Possible || !is_the_same {
        return;
    }
    let Finding { proof, witness, steps, assumptions, conditions, mut footprint, .. } = old.clone();
    if let (Some(old), Some(new)) = (&mut footprint, &new.footprint) {
        old.own_id.clone_from(&new.own_id);
    }
    (new.confidence, new.proof, new.unproven, new.reached) = (Confidence::Confirmed, proof, None, true);
    (new.witness, new.steps, new.assumptions, new.conditions) = (witness, steps, assumptions, conditions);
    new.footprint = footprint.filter(|it| it.place.is_some()).or(new.footprint.take());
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
    let change = now.change(&recording.replies);
    // Any gap may be what would have led to it.
    let is_whole = report.is_exhaustive && report.routes.iter().all(|it| it.reached);
    if !now.has_its_file() && !now.has_its_function() {
        let is_gone = is_whole && report.notices.is_empty() && change > Change::None;
        return if is_gone {
            Ok(format!("the app no longer loads {file}"))
        } else {
            Err(format!("the scan did not come to {file}"))
        };
    }
    if change == Change::None {
        return Err(excuse.unwrap_or_else(|| "its code has not changed".into()));
    }
    let is_lost = now.has_lost_its_code() && !now.has_its_function();
    // Its function may have moved to a file that the scan did not come to.
    let course = Course { functions: recording.functions_run.clone(), ..Course::default() };
    let has_run = now.has_reached_its_place(&course);
    if is_lost && (has_run || is_whole) {
        return Ok(format!("its code is gone from {file}"));
    }
    // A replay has not shown a fix, and what kept it from that may have kept the scan from the bug.
    if let Some(excuse) = excuse.clone().filter(|_| change != Change::Own || !has_run) {
        return Err(excuse);
    }
    let functions =
        || report.coverage.iter().filter(|it| now.is_its_file(&it.file)).flat_map(|it| &it.functions);
    let is_analysed = match functions().map(|it| it.reach).min() {
        Some(least) => least > Reach::NotReached || (change == Change::Own && has_run),
        None => recording.scripts.iter().any(|it| it.role == Role::App && now.is_its_file(&it.file)),
    };
    let needs_steps = finding.reached && !report.stats.is_of_node;
    let is_at_its_place = change == Change::Own && has_run && finding.confidence == Confidence::Likely;
    let doubt = match () {
        // All orders of events were followed, so what has not been analysed cannot run.
        _ if !(is_analysed || report.stats.is_of_node && report.is_exhaustive) => {
            format!("not all of {file} was analysed")
        }
        // The analysis of code that no steps reach does not depend on how far the scan got.
        _ if (finding.reached || matches!(finding.rule, Rule::DeadListener | Rule::DeadEmit))
            && !(report.is_exhaustive || is_at_its_place) =>
        {
            "the scan ended before it had tried all that it could".into()
        }
        _ if needs_steps && !has_run && finding.confidence == Confidence::Confirmed => {
            "its function did not run".into()
        }
        _ if needs_steps
            && !has_run
            && (!is_whole || recording.replies.iter().any(|it| it.status >= 500)) =>
        {
            "its function did not run, and the scan did not reach all of the app".into()
        }
        _ => return Ok("its code has changed, was analysed again, and no longer has it".into()),
    };
    Err(excuse.unwrap_or(doubt))
}
