//! Proves alarms by replaying their witnesses, and shrinks the steps that show a fault.
//!
//! | Part | Job |
//! |---|---|
//! | `attempt` | Chooses the witnesses of a place that are worth a replay. |
//! | `trial` | Performs steps until the fault shows. |
//! | `hearing` | Replays one witness, and says what that means for its alarm. |
//! | `shrink` | Proposes shorter steps. It does no I/O. |

mod attempt;
mod hearing;
mod shrink;
pub mod trial;

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use foreclick_aggregator::{Demonstration, Place, Suspect, Suspects, Verdict, Verdicts};
use foreclick_collector::Collector;
use foreclick_model::{Analysis, Confidence, Recording};
use tokio::time::timeout_at;

use self::attempt::{Attempt, Grounds, attempts};
use self::hearing::{Ruling, hear};
use self::shrink::Shrinker;
use self::trial::{Goal, Outcome, Rigour};

/// How many witnesses of `possible` alarms one scan replays.
const MOST_GUESSES: usize = 60;
/// How many other witnesses of a place are tried in the hope that they are shorter.
const MOST_ALTERNATIVES: usize = 3;

/// Remembers all replays of one scan. Between calls the recording and the analysis may grow.
///
/// Its calls leave the browser on a page that is not recorded; the collector makes a clean start by itself.
#[derive(Default)]
pub struct Confirmer {
    cases: BTreeMap<Place, Case>,
    spent: Duration,
}

/// What has been tried for one place.
#[derive(Default)]
struct Case {
    tried: Vec<Attempt>,
    /// Why its alarms are no longer believed.
    refutation: Option<String>,
    /// Why the first replay that was no refutation did not prove it either.
    obstacle: Option<String>,
    proven: Option<Proven>,
}

struct Proven {
    shown: Demonstration,
    goal: Goal,
    shrinker: Shrinker,
    /// On shrinking.
    spent: Duration,
}

impl Confirmer {
    /// Replays the witnesses that have not been tried yet, until none is left or `deadline` passes.
    pub async fn confirm(
        &mut self,
        collector: &mut Collector,
        recording: &Recording,
        analysis: &Analysis,
        deadline: Instant,
    ) {
        let started = Instant::now();
        let suspects = Suspects::new(recording, analysis);
        let docket: Vec<_> = suspects.iter().map(|it| (it, attempts(it, recording, collector))).collect();
        while let Some((suspect, attempt)) = self.next_attempt(&docket).filter(|_| Instant::now() < deadline)
        {
            let hearing = hear(collector, &suspects, suspect, attempt);
            let Ok(ruling) = timeout_at(deadline.into(), hearing).await else { break };
            let case = self.cases.entry(suspect.place.clone()).or_default();
            case.tried.push(attempt.clone());
            match ruling {
                Ruling::Shown(shown, timing, goal) => {
                    tracing::debug!(?suspect.place, steps = shown.witness.steps.len(), "confirmed");
                    let shrinker = Shrinker::new(shown.witness.steps.clone(), timing);
                    case.proven = Some(Proven { shown: *shown, goal, shrinker, spent: Duration::ZERO });
                }
                Ruling::Refuted(reason) => _ = case.refutation.get_or_insert(reason),
                Ruling::Undecided(reason) => _ = case.obstacle.get_or_insert(reason),
            }
        }
        self.spent += started.elapsed();
    }

    /// Each place has its turn before any has another, and mere guesses come last.
    fn next_attempt<'a>(
        &self,
        docket: &'a [(&'a Suspect<'a>, Vec<Attempt>)],
    ) -> Option<(&'a Suspect<'a>, &'a Attempt)> {
        let is_guess = |attempt: &&Attempt| attempt.grounds == Grounds::Possible;
        let guesses = self.cases.values().flat_map(|case| &case.tried).filter(is_guess).count();
        let open = docket.iter().filter_map(|(suspect, attempts)| {
            let tried = match self.cases.get(&suspect.place) {
                Some(Case { proven: Some(_), .. }) => return None,
                case => case.map_or(&[][..], |case| &case.tried),
            };
            let attempt = attempts.iter().find(|attempt| attempt.is_worth_trying_after(tried))?;
            let turn = (is_guess(&attempt), tried.len(), !suspect.errors.is_empty(), attempt.steps.len());
            (guesses < MOST_GUESSES || !is_guess(&attempt)).then_some((turn, *suspect, attempt))
        });
        open.min_by_key(|(turn, ..)| *turn).map(|(_, suspect, attempt)| (suspect, attempt))
    }

    /// Shortens the steps of what has been confirmed, until none can be dropped or `deadline` passes.
    ///
    /// The place that has had the least time is always next.
    pub async fn shrink(
        &mut self,
        collector: &mut Collector,
        recording: &Recording,
        analysis: &Analysis,
        deadline: Instant,
    ) {
        let started = Instant::now();
        let suspects = Suspects::new(recording, analysis);
        let mut open = Vec::new();
        for (place, Case { tried, proven, .. }) in &mut self.cases {
            if let (Some(suspect), Some(proven)) = (suspects.iter().find(|it| it.place == *place), proven) {
                let others = attempts(suspect, recording, collector).into_iter().map(|it| it.steps);
                let others = others.filter(|steps| tried.iter().all(|it| it.steps != *steps));
                proven.shrinker.suggest(others.take(MOST_ALTERNATIVES));
                open.push((suspect, proven));
            }
        }
        while let Some(next) = (0..open.len()).min_by_key(|&index| open[index].1.spent)
            && Instant::now() < deadline
        {
            let (suspect, proven) = &mut open[next];
            let began = Instant::now();
            let turn = timeout_at(deadline.into(), proven.try_shorter(collector, &suspects, suspect)).await;
            proven.spent += began.elapsed();
            if turn == Ok(false) {
                open.remove(next);
            }
        }
        self.spent += started.elapsed();
    }

    /// What is known of each place that called for a replay.
    pub fn verdicts(&self, recording: &Recording, analysis: &Analysis) -> Verdicts {
        let verdict = |suspect: &Suspect| match self.cases.get(&suspect.place) {
            Some(Case { proven: Some(proven), .. }) => Some(Verdict::Shown(Box::new(proven.shown.clone()))),
            Some(Case { refutation: Some(reason), .. }) => Some(Verdict::Refuted(reason.clone())),
            Some(Case { obstacle: Some(reason), .. }) => Some(Verdict::Undecided(reason.clone())),
            _ => why_untried(suspect).map(|reason| Verdict::Undecided(reason.to_owned())),
        };
        let suspects = Suspects::new(recording, analysis);
        suspects.iter().filter_map(|suspect| Some((suspect.place.clone(), verdict(suspect)?))).collect()
    }

    /// The time that all calls have taken.
    pub fn seconds(&self) -> f64 {
        self.spent.as_secs_f64()
    }
}

fn why_untried(suspect: &Suspect) -> Option<&'static str> {
    let mut likely = suspect.alarms.iter().filter(|alarm| alarm.confidence > Confidence::Possible).peekable();
    if suspect.errors.is_empty() && likely.peek().is_none() {
        None
    } else if suspect.place.rule.is_of_an_absence() {
        Some("No replay can show that something never happens.")
    } else if suspect.errors.is_empty() && !suspect.alarms.iter().any(|alarm| attempt::can_be_shown(alarm)) {
        Some("A replay cannot follow a marker from this source to this sink.")
    } else if suspect.errors.is_empty() && !likely.any(|alarm| attempt::has_witness(alarm)) {
        Some("No known steps lead to this code.")
    } else {
        Some("The scan ended before it was replayed.")
    }
}

impl Proven {
    /// Replays the next candidate, and returns whether there was one.
    async fn try_shorter(
        &mut self,
        collector: &mut Collector,
        suspects: &Suspects<'_>,
        suspect: &Suspect<'_>,
    ) -> bool {
        let Some(candidate) = self.shrinker.candidate() else { return false };
        let Ok(mut replay) = collector.replay(&candidate.steps, &self.goal.lookout).await else {
            self.shrinker.conclude(None);
            return true;
        };
        let rigour = Rigour::Lenient { linger_ms: candidate.linger_ms };
        let is_its_error = |error: &_| suspects.is_shown_by(suspect, error);
        let outcome = trial::run(&mut replay, &candidate.steps, rigour, &self.goal, &is_its_error).await;
        tracing::trace!(?suspect.place, steps = candidate.steps.len(), ?outcome);
        let Outcome::Shown(sight, timing) = outcome else {
            self.shrinker.conclude(None);
            return true;
        };
        if self.shrinker.conclude(Some((replay.steps(), timing))) {
            // The old picture is of other steps, so it goes even if the time ends before there is a new one.
            let alarm = self.shown.alarm.take();
            self.shown = Demonstration { witness: replay.witness(), alarm, sight, screenshot: None };
            self.shown.screenshot = replay.screenshot().await.ok().map(Into::into);
        }
        true
    }
}
