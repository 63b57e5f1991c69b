//! Performs a finding's steps, and notes what happens.

use std::collections::BTreeSet;
use std::time::Duration;

use anyhow::{Result, bail};
use foreclick_aggregator::{Recurrence, Sight};
use foreclick_collector::{Collector, Lookout, Presence, Replay, StepError};
use foreclick_model::{Course, Finding, Recording, Selector, Step, Symptom};

use crate::comparison::{Objection, claim_of, uphold};
use crate::trial::{CATCH_UP, Goal, Linger, insist_on, perform_when_ready};

/// For a person who watches: the pause before each action, less where one repeats, and at the end.
const PAUSE: Duration = Duration::from_millis(800);
const PAUSE_IN_A_RUN: Duration = Duration::from_millis(200);
const LAST_PAUSE: Duration = Duration::from_secs(4);
/// A wait is shown in this many slices at most, each of them this long or, if it must be, faster than life.
const MOST_SLICES: u32 = 75;
const SLICE_MS: u32 = 40;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pace {
    Fast,
    Human,
}

pub struct Performance {
    pub sight: Option<Sight>,
    /// The first step that could not be performed. Later ones were still tried.
    pub obstacle: Option<Obstacle>,
    /// The targets of steps that the page has had at some time.
    pub met: BTreeSet<Selector>,
    pub course: Course,
    pub recording: Recording,
}

pub struct Obstacle {
    /// Into the witness's steps.
    pub index: usize,
    pub error: StepError,
    /// Of the step's target.
    pub presence: Option<Presence>,
    /// Whether the page had that target before.
    pub was_met: bool,
}

pub async fn perform(
    collector: &mut Collector,
    finding: &Finding,
    lookout: &Lookout,
    pace: Pace,
) -> Result<Performance> {
    let steps = &finding.witness.steps;
    let is_value = finding.proof.as_ref().is_some_and(|proof| matches!(proof.symptom, Symptom::Value { .. }));
    let silent_rule = Some(finding.rule).filter(|rule| rule.is_silent());
    let goal = Goal { lookout: lookout.clone(), is_value, silent_rule, ..Goal::default() };
    let mut replay = goal.begin(collector, steps).await?;
    let mut unmet: BTreeSet<&Selector> = steps.iter().filter_map(target_of).collect();
    let (mut met, mut obstacle) = (BTreeSet::new(), None);
    let (mut linger, mut index, mut can_go_on) = (Linger::default(), replay.opening(), true);
    let mut sight = loop {
        let recording = replay.recording();
        let recurrence = Recurrence::new(finding, &recording);
        let sight = goal.sight(&replay, &|error| recurrence.is_shown_by(error)).await;
        if sight.is_some() || !can_go_on {
            break sight;
        }
        for &target in &unmet {
            if replay.presence(target).await.is_ok_and(|presence| presence != Presence::Missing) {
                met.insert(target.clone());
            }
        }
        unmet.retain(|target| !met.contains(target));
        let step = match steps.get(index) {
            Some(step) => Some(step.clone()),
            None => linger.next(&replay).await,
        };
        let Some(step) = step else {
            tokio::time::sleep(CATCH_UP).await;
            can_go_on = false;
            continue;
        };
        let repeats = index > 0 && steps.get(index - 1) == Some(&step);
        let mut result = act(&mut replay, &step, pace, repeats).await;
        // A control may come a little later than it did in the scan, which is no fix.
        if let (Err(StepError::Impossible), Some(target), None) = (&result, target_of(&step), &obstacle)
            && replay.presence(target).await == Ok(Presence::Missing)
        {
            result = perform_when_ready(&mut replay, &steps[..=index]).await;
        }
        if let Err(error) = result {
            can_go_on = error == StepError::Impossible;
            let is_at_end = error == StepError::LeftApp && index + 1 >= steps.len();
            if !is_at_end && (obstacle.is_none() || !can_go_on) {
                let target = target_of(&step).filter(|_| can_go_on);
                let presence = match target {
                    Some(target) => replay.presence(target).await.ok(),
                    None => None,
                };
                let was_met = target.is_some_and(|target| met.contains(target));
                obstacle = Some(Obstacle { index, error, presence, was_met });
            }
        }
        index += 1;
    };
    if pace == Pace::Human {
        tokio::time::sleep(LAST_PAUSE).await;
    }
    let (course, recording, performed) = (replay.course(), replay.recording(), replay.steps());
    if let Some(seen) = &sight {
        let claim = claim_of(seen, &mut replay).await;
        match uphold(claim, collector, &performed, &goal).await {
            Ok(()) => {}
            Err(Objection::Harmless(_)) => sight = None,
            Err(Objection::Unknown(reason)) => bail!(reason),
        }
    }
    collector.check_spec()?;
    Ok(Performance { sight, obstacle, met, course, recording })
}

async fn act(replay: &mut Replay<'_>, step: &Step, pace: Pace, repeats: bool) -> Result<(), StepError> {
    match (pace, step) {
        (Pace::Fast, _) | (_, Step::Assume { .. }) => {}
        (Pace::Human, &Step::Wait { milliseconds: mut left }) => {
            let slice = left.div_ceil(MOST_SLICES).max(SLICE_MS);
            while left > slice {
                replay.perform(&Step::Wait { milliseconds: slice }).await?;
                tokio::time::sleep(Duration::from_millis(SLICE_MS.into())).await;
                left -= slice;
            }
            return replay.perform(&Step::Wait { milliseconds: left }).await;
        }
        (Pace::Human, _) => tokio::time::sleep(if repeats { PAUSE_IN_A_RUN } else { PAUSE }).await,
    }
    insist_on(replay, step).await
}

/// The element that must be usable.
pub fn target_of(step: &Step) -> Option<&Selector> {
    step.target().filter(|_| !matches!(step, Step::Event { .. }))
}
