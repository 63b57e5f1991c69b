//! Replays one witness, and says what that means for its alarm.

use foreclick_aggregator::{Demonstration, Sight, Suspect, Suspects};
use foreclick_collector::{Collector, Lookout, StepError};
use foreclick_model::{Alarm, Expected, Rule, Watch};

use super::attempt::{Attempt, Grounds};
use super::comparison::{Objection, claim_of, uphold};
use super::trial::{self, ErrorTest, Goal, Linger, Rigour, Timing, TrialResult};

/// How many of the recorded steps a replay may leave out.
const MOST_GAPS: usize = 3;
const HARMLESS: &str = "In a replay the value reached neither the page, nor a request, nor storage.";
const NOT_SHOWN: &str = "A replay of its steps did not show it.";

/// The sentences are for `Finding::unproven`.
pub enum Ruling {
    Shown(Box<Demonstration>, Timing, Goal),
    Refuted(String),
    Undecided(String),
}

/// How a replay ended that did not show the fault.
enum Miss {
    /// All steps were performed. `has_passed` if the watched expression was seen.
    Nothing {
        has_passed: bool,
    },
    /// The analysis guessed a step that the page does not allow.
    Impossible(String),
    /// It showed a sign, which a comparison has found to be no bug.
    Harmless(&'static str),
    Obstacle(String),
}

pub async fn hear(
    collector: &mut Collector,
    suspects: &Suspects<'_>,
    suspect: &Suspect<'_>,
    attempt: &Attempt,
) -> Ruling {
    let is_its_error = |error: &_| suspects.is_shown_by(suspect, error);
    let Some(mut goal) = goal_of(attempt.alarm.as_ref(), collector).await else {
        return Ruling::Undecided("The value cannot be watched there without changing the app.".into());
    };
    goal.silent_rule = Some(suspect.place.rule).filter(|rule| rule.is_silent());
    let miss = if attempt.grounds == Grounds::Route && !goal.is_value {
        // The exploration has taken these steps, and no error reached the window.
        Miss::Nothing { has_passed: false }
    } else {
        match replay(collector, attempt, &goal, &is_its_error).await {
            Ok((shown, timing)) => return Ruling::Shown(shown, timing, goal),
            Err(miss) => miss,
        }
    };
    if attempt.grounds == Grounds::Brief {
        return Ruling::Undecided(NOT_SHOWN.into());
    }
    let certain = suspect.alarms.iter().find(|alarm| alarm.in_every_state);
    let refutes = attempt.grounds == Grounds::Likely && certain.is_none();
    let ruling = match (miss, certain) {
        (Miss::Harmless(reason), _) => Ruling::Refuted(reason.into()),
        (Miss::Nothing { .. }, _) if goal.silent_rule.is_some() => Ruling::Refuted(NOT_SHOWN.into()),
        (Miss::Nothing { .. }, Some(alarm)) => look_closer(collector, attempt, alarm, &is_its_error).await,
        (Miss::Nothing { has_passed: true }, None) if goal.must_get_out => Ruling::Refuted(HARMLESS.into()),
        // A development server that rebuilds its packages makes libraries fail once.
        (Miss::Nothing { .. }, None) if suspects.is_of_a_library(suspect) => {
            Ruling::Refuted(NOT_SHOWN.into())
        }
        (Miss::Nothing { .. }, None) if refutes => Ruling::Refuted(NOT_SHOWN.into()),
        (Miss::Nothing { .. }, None) => Ruling::Undecided(NOT_SHOWN.into()),
        (Miss::Impossible(reason), _) if refutes => Ruling::Refuted(reason),
        (Miss::Impossible(reason) | Miss::Obstacle(reason), _) => Ruling::Undecided(reason),
    };
    if let Ruling::Refuted(reason) | Ruling::Undecided(reason) = &ruling {
        let steps: Vec<_> = attempt.steps.iter().map(|step| step.sentence()).collect();
        tracing::debug!(?suspect.place, ?attempt.grounds, ?steps, reason, "not confirmed");
    }
    ruling
}

async fn goal_of(alarm: Option<&Alarm>, collector: &Collector) -> Option<Goal> {
    let Some(Alarm { watch: Some(watch), rule, .. }) = alarm else {
        return Some(Goal::default());
    };
    let lookout = Lookout { probe: Some(collector.probe(watch).await?), ..Lookout::default() };
    Some(Goal {
        lookout,
        is_value: true,
        must_get_out: *rule == Rule::UndefinedConversion,
        silent_rule: None,
    })
}

/// For an alarm that holds in every state: was its error caught, did its code run well, or did it not run?
async fn look_closer(
    collector: &mut Collector,
    attempt: &Attempt,
    alarm: &Alarm,
    is_its_error: ErrorTest<'_>,
) -> Ruling {
    let not_reached = || Ruling::Undecided("No replay reached this code.".into());
    let span = match &alarm.watch {
        Some(Watch { expects: Expected::Anything, .. }) => return not_reached(),
        Some(watch) => watch.span,
        None => alarm.span,
    };
    let probe = collector.probe(&Watch { span, expects: Expected::Anything }).await;
    // What is thrown on purpose may be caught on purpose.
    let caught_errors = alarm.watch.is_none() && alarm.rule != Rule::UncaughtException;
    let mut goal = Goal { lookout: Lookout { probe, caught_errors, conditions: None }, ..Goal::default() };
    match replay(collector, attempt, &goal, is_its_error).await {
        Ok((shown, timing)) => {
            goal.lookout.probe = None;
            Ruling::Shown(shown, timing, goal)
        }
        Err(Miss::Nothing { has_passed: true }) => {
            Ruling::Refuted("A replay ran this code, and nothing went wrong.".into())
        }
        Err(_) => not_reached(),
    }
}

async fn replay(
    collector: &mut Collector,
    attempt: &Attempt,
    goal: &Goal,
    is_its_error: ErrorTest<'_>,
) -> Result<(Box<Demonstration>, Timing), Miss> {
    let mut replay = (goal.begin(collector, &attempt.steps).await)
        .map_err(|error| Miss::Obstacle(format!("The app did not load for a replay: {error}.")))?;
    let mut result = trial::run(&mut replay, &attempt.steps, Rigour::Faithful, goal, is_its_error).await;
    // Most steps of an exploration have nothing to do with the fault, so the others may show it without one.
    if let TrialResult::Stopped { index: mut gap, error: StepError::Impossible } = result {
        for _ in 0..MOST_GAPS {
            if gap + 1 >= attempt.recorded_steps {
                break;
            }
            match trial::run_from(gap + 1, &mut replay, &attempt.steps, Rigour::Faithful, goal, is_its_error)
                .await
            {
                TrialResult::Stopped { index, error: StepError::Impossible } => gap = index,
                shown @ TrialResult::Shown(..) => {
                    result = shown;
                    break;
                }
                _ => break,
            }
        }
    }
    let (sight, timing) = match result {
        TrialResult::Shown(sight, timing) => (sight, timing),
        TrialResult::Nothing => return Err(Miss::Nothing { has_passed: replay.sightings().value.is_some() }),
        TrialResult::Stopped { index, error } => return Err(stopped(attempt, index, &error)),
    };
    let (witness, course) = (replay.witness(), replay.course());
    let screenshot = trial::picture(&replay, &sight).await;

    // A promise may get its handler late.
    if matches!(&sight, Sight::Error { error, .. } if error.rejection) {
        let mut linger = Linger::default();
        while let Some(wait) = linger.next(&replay).await
            && replay.perform(&wait).await.is_ok()
        {}
        if !replay.sightings().uncaught.iter().any(is_its_error) {
            return Err(Miss::Nothing { has_passed: false });
        }
    }
    let claim = claim_of(&sight, &mut replay).await;
    uphold(claim, collector, &witness.steps, goal).await.map_err(|objection| match objection {
        Objection::Harmless(reason) => Miss::Harmless(reason),
        Objection::Unknown(reason) => Miss::Obstacle(reason),
    })?;
    Ok((Box::new(Demonstration { witness, alarm: attempt.alarm.clone(), sight, course, screenshot }), timing))
}

fn stopped(attempt: &Attempt, index: usize, error: &StepError) -> Miss {
    let step = attempt.steps.get(index).map_or("wait".to_owned(), |step| step.sentence());
    match error {
        StepError::Impossible | StepError::LeftApp if index >= attempt.recorded_steps => {
            Miss::Impossible(format!("A replay could not {step}: {error}."))
        }
        StepError::Impossible | StepError::LeftApp => {
            Miss::Obstacle(format!("The app did not repeat itself, so a replay could not {step}: {error}."))
        }
        _ => Miss::Obstacle(format!("A replay ended at the step \"{step}\": {error}.")),
    }
}
