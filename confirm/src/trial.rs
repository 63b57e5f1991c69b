//! Performs steps until a fault shows.

use std::sync::Arc;
use std::time::Duration;

use foreclick_aggregator::Sight;
use foreclick_collector::{Collector, Error, Lookout, Presence, RECOVERY_MS, Replay, Scrutiny, StepError};
use foreclick_model::{Expected, Rule, RuntimeError, Selector, Step, marker};

/// The waits after the last step. One is longer if nothing is due before its end.
const LINGER_MS: [u32; 3] = [250, 750, 2000];
const LONGEST_LINGER_MS: u32 = 600_000;
/// How long, and how often, what runs in real time may catch up: a worker, a socket or a database.
pub const CATCH_UP: Duration = Duration::from_millis(150);
const CATCH_UPS: u32 = 3;

/// How a fault shows.
#[derive(Clone, Default)]
pub struct Goal {
    pub lookout: Lookout,
    /// Whether it is the value that the lookout watches for, and not an error.
    pub is_value: bool,
    /// Whether what the value is converted to must also reach the page, a request or storage.
    pub must_get_out: bool,
    /// The rule, if the fault is one that throws nothing and has a sign.
    pub silent_rule: Option<Rule>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rigour {
    /// A step that cannot be performed ends the trial.
    Faithful,
    /// Such a step is left out.
    Lenient { linger_ms: u32 },
}

/// Whether time alone could have done what a step did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Timing {
    /// No timer or animation was pending before any step.
    Idle,
    Busy,
}

#[derive(Debug)]
pub enum TrialResult {
    /// The replay's steps are those that it took, with any wait that it needed.
    Shown(Sight, Timing),
    Nothing,
    Stopped {
        index: usize,
        error: StepError,
    },
}

pub type ErrorTest<'a> = &'a dyn Fn(&RuntimeError) -> bool;

/// Goes on with a replay that was begun for `steps`, and stops at the first sight of the fault.
pub async fn run(
    replay: &mut Replay<'_>,
    steps: &[Step],
    rigour: Rigour,
    goal: &Goal,
    is_its_error: ErrorTest<'_>,
) -> TrialResult {
    let first = replay.opening();
    run_from(first, replay, steps, rigour, goal, is_its_error).await
}

/// The same from the step with the index `first`.
pub async fn run_from(
    first: usize,
    replay: &mut Replay<'_>,
    steps: &[Step],
    rigour: Rigour,
    goal: &Goal,
    is_its_error: ErrorTest<'_>,
) -> TrialResult {
    let mut linger = match rigour {
        Rigour::Faithful => Linger::default(),
        Rigour::Lenient { linger_ms } => Linger { left_ms: linger_ms, ..Linger::default() },
    };
    linger.must_recover = goal.silent_rule == Some(Rule::StuckUi);
    let (mut index, mut stop, mut timing) = (first, None, Timing::Idle);
    loop {
        if let Some(sight) = goal.sight(replay, is_its_error).await {
            return TrialResult::Shown(sight, timing);
        }
        if let Some(outcome) = stop {
            return outcome;
        }
        if timing == Timing::Idle && replay.next_delay().await != Ok(None) {
            timing = Timing::Busy;
        }
        let result = match steps.get(index) {
            Some(_) if rigour == Rigour::Faithful => perform_when_ready(replay, &steps[..=index]).await,
            Some(step) => replay.perform(step).await,
            None => match linger.next(replay).await {
                Some(wait) => replay.perform(&wait).await,
                None if rigour == Rigour::Faithful => {
                    tokio::time::sleep(CATCH_UP).await;
                    stop = Some(TrialResult::Nothing);
                    Ok(())
                }
                None => return TrialResult::Nothing,
            },
        };
        match result {
            Ok(()) => {}
            Err(StepError::Impossible) if rigour != Rigour::Faithful => {}
            Err(StepError::LeftApp) if index + 1 >= steps.len() => stop = Some(TrialResult::Nothing),
            Err(error) => stop = Some(TrialResult::Stopped { index, error }),
        }
        index += 1;
    }
}

/// Performs the last of `steps`. If it cannot yet, it waits as a user would for a dialog to slide in.
pub async fn perform_when_ready(replay: &mut Replay<'_>, steps: &[Step]) -> Result<(), StepError> {
    let Some((step, earlier)) = steps.split_last() else { return Ok(()) };
    let assumed = earlier.iter().rev().take_while(|step| matches!(step, Step::Assume { .. })).count();
    let mut linger = Linger::default();
    let mut result = insist_on(replay, step).await;
    while result == Err(StepError::Impossible)
        && let Some(wait) = linger.next(replay).await
    {
        // The wait uses up the step's assumptions.
        for step in std::iter::once(&wait).chain(&earlier[earlier.len() - assumed..]) {
            replay.perform(step).await?;
        }
        result = replay.perform(step).await;
    }
    result
}

/// Performs a step, and tries again for a moment if it cannot.
pub async fn insist_on(replay: &mut Replay<'_>, step: &Step) -> Result<(), StepError> {
    for _ in 0..CATCH_UPS {
        match replay.perform(step).await {
            Err(StepError::Impossible) => tokio::time::sleep(CATCH_UP).await,
            result => return result,
        }
    }
    replay.perform(step).await
}

impl Goal {
    pub async fn begin<'a>(&self, collector: &'a mut Collector, steps: &[Step]) -> Result<Replay<'a>, Error> {
        let scrutiny = self.silent_rule.filter(|rule| rule.is_traced()).map(Scrutiny::Trace);
        collector.replay_with(steps, &self.lookout, scrutiny).await
    }

    /// The fault, if the replay has shown it so far.
    pub async fn sight(&self, replay: &Replay<'_>, is_its_error: ErrorTest<'_>) -> Option<Sight> {
        let seen = replay.sightings();
        if self.is_value {
            let (stack, watch) = (seen.value?, self.lookout.probe.as_ref()?.watch().clone());
            let made = Selector(format!("{0}, [{0}]", marker::NAME));
            if matches!(watch.expects, Expected::Marked { in_page: true, .. })
                && replay.presence(&made).await == Ok(Presence::Missing)
            {
                return None;
            }
            let sight = Sight::Value { stack, watch };
            let counts = !self.must_get_out || replay.has_garbled_output().await == Ok(true);
            return counts.then_some(sight);
        }
        let uncaught = seen.uncaught.into_iter().chain(seen.signs).map(|error| (error, false));
        let caught = seen.logged.into_iter().chain(seen.thrown).map(|error| (error, true));
        let (error, caught) = uncaught.chain(caught).find(|(error, _)| is_its_error(error))?;
        Some(Sight::Error { error, caught })
    }
}

/// Lets what is pending after the last step run its course.
pub struct Linger {
    left_ms: u32,
    round: usize,
    /// Whether the app gets the time to recover from a failed request.
    must_recover: bool,
}

impl Default for Linger {
    fn default() -> Self {
        Self { left_ms: LONGEST_LINGER_MS, round: 0, must_recover: false }
    }
}

impl Linger {
    /// The next wait, unless nothing is pending or enough time has passed.
    pub async fn next(&mut self, replay: &Replay<'_>) -> Option<Step> {
        if std::mem::take(&mut self.must_recover) {
            return Some(Step::Wait { milliseconds: RECOVERY_MS });
        }
        let least = LINGER_MS.get(self.round).filter(|_| self.left_ms > 0)?;
        let due = replay.next_delay().await.ok()?.filter(|due| *due <= self.left_ms)?;
        let milliseconds = due.next_multiple_of(Step::PAUSE_MS).max(*least).min(self.left_ms);
        self.left_ms -= milliseconds;
        self.round += 1;
        Some(Step::Wait { milliseconds })
    }
}

/// The viewport, with a frame around what shows a sign.
pub async fn picture(replay: &Replay<'_>, sight: &Sight) -> Option<Arc<[u8]>> {
    if let Some(sign) = sight.sign() {
        // A picture without the frame is better than none.
        let _ = replay.mark(sign).await;
    }
    replay.screenshot().await.ok().map(Into::into)
}
