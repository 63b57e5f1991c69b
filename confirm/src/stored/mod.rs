//! Replays a stored finding on the app as it is now, to see whether it is still there.

mod judgement;
mod performance;

use anyhow::{Result, bail};
use foreclick_aggregator::Recurrence;
use foreclick_collector::{Collector, Lookout, REDACTED};
use foreclick_model::{Finding, Symptom, Watch};

pub use self::judgement::Judgement;
use self::judgement::judge;
pub use self::performance::Pace;
use self::performance::perform;

pub fn check_is_replayable(finding: &Finding) -> Result<()> {
    let id = &finding.id;
    if finding.is_of_node {
        bail!(
            "{id} is in a Node.js program, which foreclick never runs; check again to see whether it is fixed"
        );
    }
    if !finding.reached {
        bail!("the scan found no steps that lead to the code of {id}; scan again to see whether it is fixed");
    }
    if finding.witness.steps.iter().any(|step| step.sentence().contains(REDACTED)) {
        bail!(
            "the steps of {id} need a password or a token, which was not stored; scan again, with it in --login"
        );
    }
    if finding.proof.is_none() && !judgement::throws(finding.rule) {
        bail!(
            "{id} throws nothing, and no replay has shown it, so there is nothing to look for; scan again to see \
             whether it is fixed"
        );
    }
    Ok(())
}

pub async fn replay_finding(collector: &mut Collector, finding: &Finding, pace: Pace) -> Result<Judgement> {
    let mut lookout = Lookout { conditions: finding.conditions, ..Lookout::default() };
    match finding.proof.as_ref().map(|proof| &proof.symptom) {
        Some(Symptom::Throws { caught, .. }) => lookout.caught_errors = *caught,
        Some(Symptom::Value { expression, is }) => {
            let find =
                |collector: &Collector| Recurrence::new(finding, &collector.recording()).find(expression);
            // Its script may be one that only the steps load.
            if find(collector).is_none() {
                perform(collector, finding, &lookout, Pace::Fast).await?;
            }
            if let Some(span) = find(collector) {
                lookout.probe = collector.probe(&Watch { span, expects: is.clone() }).await;
            }
        }
        Some(Symptom::Shows { subject, spec: Some(_), .. }) => {
            if collector.recording().spec.is_none_or(|spec| spec.place_of(subject).is_none()) {
                bail!("no spec has the invariant `{subject}`; give the one that does with --spec");
            }
        }
        Some(Symptom::Shows { .. }) | None => {}
    }
    let performance = perform(collector, finding, &lookout, pace).await?;
    judge(finding, &performance, lookout.probe.is_some())
}
