//! Proves alarms by replaying their witnesses, and shrinks the steps that show a fault.
//!
//! | Part | Job |
//! |---|---|
//! | `attempt` | Chooses the witnesses of a place that are worth a replay. |
//! | `trial` | Performs steps until the fault shows. |
//! | `verdict` | Replays one witness, and says what that means for its alarm. |
//! | `comparison` | Compares a sign with the ordinary order of the same steps. |
//! | `shrink` | Proposes shorter steps. It does no I/O. |
//! | `film` | Takes a picture after each step of a proof. |
//! | `stored` | Replays the finding of an earlier scan. |

mod attempt;
mod comparison;
mod film;
mod shrink;
mod stored;
mod trial;
mod verdict;

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, HashSet};
use std::time::{Duration, Instant};

use foreclick_aggregator::{Demonstration, Place, Suspect, Suspects, Verdict, Verdicts};
use foreclick_collector::Collector;
use foreclick_model::{Analysis, Confidence, Pictures, Recording, Step};

use self::attempt::{Attempt, Grounds, attempts};
use self::shrink::{Candidate, Shrinker};
pub use self::stored::{Judgement, Pace, check_is_replayable, replay_finding};
use self::trial::{Goal, Rigour, TrialResult};
use self::verdict::{Ruling, hear};

/// How many witnesses of `possible` alarms one scan replays.
const MOST_GUESSES: usize = 60;
/// How many other witnesses of a place are tried in the hope that they are shorter.
const MOST_ALTERNATIVES: usize = 3;
/// How many actions a proof may have before shortening it matters more than a further guess.
const SHORT_PROOF: usize = 4;

/// Remembers all replays of one scan. Between calls the recording and the analysis may grow.
///
/// Several tabs may take its jobs at once, each for another place. A job leaves the browser on a page that is not recorded; the collector makes a clean start by itself.
#[derive(Default)]
pub struct Confirmer {
    cases: RefCell<BTreeMap<Place, Case>>,
    spent: Cell<Duration>,

    /// The steps of each shown finding that had had no replay when a job was last looked for.
    waiting: RefCell<Vec<u32>>,
}

/// How much depends on a replay, from the most to the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Urgency {
    /// It is the first of a finding that would be shown.
    Shown,
    /// It may yet prove a finding.
    Guess,
    /// It may shorten a proof, or take its pictures.
    Polish,
}

/// One replay.
pub struct Job {
    place: Place,
    task: Task,
}

enum Task {
    Prove(Box<Attempt>),
    Shrink(Candidate, Goal),
    Film(Vec<Step>),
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
    /// Whether a tab is at work on it.
    is_taken: bool,
}

struct Proven {
    shown: Demonstration,
    goal: Goal,
    shrinker: Shrinker,
    /// The other witnesses that the shrinker has been given.
    suggested: HashSet<Vec<Step>>,
    /// Of the steps that `shown` has now. `None` until they have had their replay.
    film: Option<Pictures>,
    /// On shrinking.
    spent: Duration,
}

impl Confirmer {
    /// The next replay, unless it is less urgent than `least`.
    pub fn take_job(
        &self,
        collector: &Collector,
        recording: &Recording,
        analysis: &Analysis,
        least: Urgency,
    ) -> Option<Job> {
        let suspects = Suspects::new(recording, analysis);
        let cases = &mut *self.cases.borrow_mut();
        let free = suspects.iter().filter(|it| cases.get(&it.place).is_none_or(|case| !case.is_taken));
        let open: Vec<_> = free.map(|it| (it, attempts(it, recording, collector))).collect();
        let proof = self.next_proof(cases, &open).filter(|(urgency, _)| *urgency <= least);
        let job = match proof {
            Some((Urgency::Shown, job)) => job,
            // A proof of a hundred steps helps nobody, so its first cuts go before further guesses.
            _ if least == Urgency::Polish
                && let Some(job) = next_cut(cases, &open, proof.is_some()) =>
            {
                job
            }
            other => other?.1,
        };
        cases.entry(job.place.clone()).or_default().is_taken = true;
        Some(job)
    }

    /// Each place has its turn before any has another, and mere guesses come last.
    fn next_proof(
        &self,
        cases: &BTreeMap<Place, Case>,
        open: &[(&Suspect, Vec<Attempt>)],
    ) -> Option<(Urgency, Job)> {
        let is_guess = |attempt: &&Attempt| attempt.grounds == Grounds::Possible;
        let guesses = cases.values().flat_map(|case| &case.tried).filter(is_guess).count();
        let turns = open.iter().filter_map(|(suspect, attempts)| {
            let tried = match cases.get(&suspect.place) {
                Some(Case { proven: Some(_), .. }) => return None,
                case => case.map_or(&[][..], |case| &case.tried),
            };
            let attempt = attempts.iter().find(|attempt| attempt.is_worth_trying_after(tried))?;
            let is_first = tried.iter().all(|it| matches!(it.grounds, Grounds::Brief | Grounds::Possible));
            let urgency = if is_first && !is_guess(&attempt) { Urgency::Shown } else { Urgency::Guess };
            let turn =
                (urgency, is_guess(&attempt), tried.len(), !suspect.errors.is_empty(), attempt.steps.len());
            (guesses < MOST_GUESSES || !is_guess(&attempt)).then_some((turn, *suspect, attempt))
        });
        let turns: Vec<_> = turns.collect();
        let shown = turns.iter().filter(|(turn, ..)| turn.0 == Urgency::Shown);
        self.waiting.replace(shown.map(|(.., attempt)| attempt.steps.len() as u32).collect());
        let (turn, suspect, attempt) = turns.into_iter().min_by_key(|(turn, ..)| *turn)?;
        Some((turn.0, Job { place: suspect.place.clone(), task: Task::Prove(Box::new(attempt.clone())) }))
    }

    /// The recording and the analysis are those with which the job was taken.
    pub async fn perform(
        &self,
        Job { place, task }: Job,
        collector: &mut Collector,
        recording: &Recording,
        analysis: &Analysis,
    ) {
        let started = Instant::now();
        let suspects = Suspects::new(recording, analysis);
        let Some(suspect) = suspects.iter().find(|it| it.place == place) else { return };
        match task {
            Task::Prove(attempt) => {
                let ruling = hear(collector, &suspects, suspect, &attempt).await;
                tracing::debug!(?place, ?attempt.grounds, steps = attempt.steps.len(), took = ?started.elapsed(), "replayed");
                self.with_case(&place, |case| case.conclude(*attempt, ruling));
            }
            Task::Shrink(candidate, goal) => {
                self.try_shorter(collector, &suspects, suspect, (&candidate, &goal)).await
            }
            Task::Film(steps) => {
                let film = film::film(collector, &steps).await;
                self.with_case(&place, |case| case.proven.as_mut().map(|it| it.film = Some(film)));
            }
        }
        self.with_case(&place, |case| {
            case.is_taken = false;
            case.proven.iter_mut().for_each(|proven| proven.spent += started.elapsed());
        });
        self.spent.update(|spent| spent + started.elapsed());
    }

    fn with_case<T>(&self, place: &Place, change: impl FnOnce(&mut Case) -> T) -> T {
        change(self.cases.borrow_mut().entry(place.clone()).or_default())
    }

    async fn try_shorter(
        &self,
        collector: &mut Collector,
        suspects: &Suspects<'_>,
        suspect: &Suspect<'_>,
        (candidate, goal): (&Candidate, &Goal),
    ) {
        let conclude = |shown| {
            self.with_case(&suspect.place, |case| {
                case.proven.as_mut().is_some_and(|it| it.shrinker.conclude(shown))
            })
        };
        let Ok(mut replay) = goal.begin(collector, &candidate.steps).await else {
            conclude(None);
            return;
        };
        let rigour = Rigour::Lenient { linger_ms: candidate.linger_ms };
        let is_its_error = |error: &_| suspects.is_shown_by(suspect, error);
        let outcome = trial::run(&mut replay, &candidate.steps, rigour, goal, &is_its_error).await;
        tracing::trace!(?suspect.place, steps = candidate.steps.len(), ?outcome);
        let TrialResult::Shown(sight, timing) = outcome else {
            conclude(None);
            return;
        };
        let (witness, course) = (replay.witness(), replay.course());
        let screenshot = trial::picture(&replay, &sight).await;
        let claim = comparison::claim_of(&sight, &mut replay).await;
        let stands = comparison::uphold(claim, collector, &witness.steps, goal).await.is_ok();
        if !conclude(stands.then(|| (witness.steps.clone(), timing))) {
            return;
        }
        self.with_case(&suspect.place, |case| {
            if let Some(Proven { shown, film, .. }) = &mut case.proven {
                *film = None;
                *shown = Demonstration { witness, alarm: shown.alarm.take(), sight, course, screenshot };
            }
        });
    }

    /// How many steps each replay has that a shown finding waits for.
    pub fn waiting(&self) -> Vec<u32> {
        self.waiting.borrow().clone()
    }

    /// What is known of each place that called for a replay.
    pub fn verdicts(&self, recording: &Recording, analysis: &Analysis) -> Verdicts {
        let cases = self.cases.borrow();
        let verdict = |suspect: &Suspect| match cases.get(&suspect.place) {
            Some(Case { proven: Some(proven), .. }) => Some(Verdict::Shown(Box::new(proven.shown.clone()))),
            Some(Case { refutation: Some(reason), .. }) => Some(Verdict::Refuted(reason.clone())),
            Some(Case { obstacle: Some(reason), .. }) => Some(Verdict::Undecided(reason.clone())),
            _ => why_untried(suspect).map(|reason| Verdict::Undecided(reason.to_owned())),
        };
        let suspects = Suspects::new(recording, analysis);
        suspects.iter().filter_map(|suspect| Some((suspect.place.clone(), verdict(suspect)?))).collect()
    }

    /// How many steps each proof has that lacks its pictures.
    pub fn unfilmed(&self) -> Vec<u32> {
        self.cases
            .borrow()
            .values()
            .filter_map(|it| Some(it.proven.as_ref()?.steps_to_film()?.len() as u32))
            .collect()
    }

    /// The replay that takes the pictures of the shortest proof that lacks them, though it may still be cut.
    pub fn take_film_job(&self) -> Option<Job> {
        let cases = &mut *self.cases.borrow_mut();
        let free = cases.iter_mut().filter(|(_, case)| !case.is_taken);
        let open = free
            .filter_map(|(place, case)| Some((case.proven.as_ref()?.steps_to_film()?.to_vec(), place, case)));
        let (steps, place, case) = open.min_by_key(|(steps, ..)| steps.len())?;
        case.is_taken = true;
        Some(Job { place: place.clone(), task: Task::Film(steps) })
    }

    /// Those of the steps of all proofs.
    pub fn pictures(&self) -> Pictures {
        self.cases.borrow().values().filter_map(|case| case.proven.as_ref()?.film.clone()).flatten().collect()
    }

    /// The time that all replays have taken.
    pub fn seconds(&self) -> f64 {
        self.spent.get().as_secs_f64()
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

/// The place that has had the least time is always next. With `only_long`, short proofs are left as they are.
/// A proof that cannot be cut any more gets its pictures.
fn next_cut(
    cases: &mut BTreeMap<Place, Case>,
    open: &[(&Suspect, Vec<Attempt>)],
    only_long: bool,
) -> Option<Job> {
    let mut proven: Vec<_> =
        open.iter().filter_map(|it| Some((cases.get(&it.0.place)?.proven.as_ref()?.spent, it))).collect();
    proven.sort_by_key(|(spent, _)| *spent);
    proven.into_iter().find_map(|(_, (suspect, attempts))| {
        let Case { tried, proven, .. } = cases.get_mut(&suspect.place)?;
        let proven =
            proven.as_mut().filter(|it| !only_long || it.shown.witness.actions().count() > SHORT_PROOF)?;
        let others =
            attempts.iter().map(|it| &it.steps).filter(|steps| tried.iter().all(|it| it.steps != **steps));
        for steps in others.take(MOST_ALTERNATIVES) {
            if proven.suggested.insert(steps.clone()) {
                proven.shrinker.suggest(std::iter::once(steps.clone()));
            }
        }
        let cut = proven.shrinker.candidate().map(|it| Task::Shrink(it, proven.goal.clone()));
        let task = cut.or_else(|| Some(Task::Film(proven.steps_to_film()?.to_vec())))?;
        Some(Job { place: suspect.place.clone(), task })
    })
}

impl Proven {
    fn steps_to_film(&self) -> Option<&[Step]> {
        Some(&self.shown.witness.steps[..]).filter(|steps| self.film.is_none() && film::has_frames(steps))
    }
}

impl Case {
    fn conclude(&mut self, attempt: Attempt, ruling: Ruling) {
        match ruling {
            Ruling::Shown(shown, timing, goal) => {
                let (shrinker, suggested) =
                    (Shrinker::new(shown.witness.steps.clone(), timing), HashSet::new());
                self.proven = Some(Proven {
                    shown: *shown,
                    goal,
                    shrinker,
                    suggested,
                    film: None,
                    spent: Duration::ZERO,
                });
            }
            Ruling::Refuted(reason) => _ = self.refutation.get_or_insert(reason),
            Ruling::Undecided(_) if attempt.grounds == Grounds::Brief => {}
            Ruling::Undecided(reason) => _ = self.obstacle.get_or_insert(reason),
        }
        self.tried.push(attempt);
    }
}
