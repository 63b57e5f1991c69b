//! Analyses a state with the inputs reopened that the user or the server gave before it was recorded.

use foreclick_domain::{Start, Str};
use foreclick_interpreter::Path;
use foreclick_model::{Alarm, Confidence};
use foreclick_solver::{Assignment, solve};

use super::propose::propose;
use super::{CHOICES_OF_A_PATH, Checker, Lookout};
use crate::reopen::{self, Reopening};
use crate::rules::{Draft, Identity};
use crate::witness;

/// How many of the paths to an alarm the solver is given.
const MOST_PATHS: usize = 4;
const TOO_COSTLY: &str = "a run with varied replies or files that was too costly";

impl Checker<'_> {
    /// What fails with the recorded inputs too is left to the callback's plain unit.
    pub(super) fn examine_reopened(&mut self, start: &Start) {
        let texts = &self.context.vocabulary.texts;
        if let Some(reopening) = Reopening::of(start, |text| texts.has_literal(text)) {
            self.examine_with(start, &reopening);
        }
    }

    /// Varies what has come from outside the page, in a state whose plain run has ended.
    pub(super) fn examine_outside(&mut self, start: &Start, gets_a_reply: bool) {
        let of_replies = Reopening::of_replies(start, self.context.replies, gets_a_reply);
        for reopening in [Reopening::of_transfer(start), of_replies].into_iter().flatten() {
            // The browser tries the same variations, so a run that is too costly leaves the unit finished.
            let unfinished = self.checked.unfinished;
            self.examine_with(start, &reopening);
            if self.checked.unfinished != unfinished {
                self.checked.unfinished = unfinished;
                *self.checked.opaque.entry(Str::from(TOO_COSTLY).into()).or_default() += 1;
            }
        }
    }

    fn examine_with(&mut self, start: &Start, reopening: &Reopening) {
        let proposal = propose(self.context, &reopening.open_heap(), true, self.limits.deadline);
        self.count(&proposal.run);
        for (identity, (_, paths)) in proposal.found {
            if self.checked.alarms.get(&identity).is_some_and(|known| !known.witness.is_unfounded()) {
                continue;
            }
            let mut alarms = self.witnesses(identity, &paths, start, reopening).into_iter();
            self.checked.alarms.extend(alarms.next().map(|alarm| (identity, alarm)));
            self.checked.variants.extend(alarms);
        }
    }

    /// One alarm with the simplest inputs that lead to the fault, and one with inputs nearer to the recorded ones.
    fn witnesses(
        &mut self,
        wanted: Identity,
        paths: &[Path],
        start: &Start,
        reopening: &Reopening,
    ) -> Vec<Alarm> {
        let solutions =
            paths.iter().take(MOST_PATHS).flat_map(|path| solve(&path.conditions(), CHOICES_OF_A_PATH));
        let mut solutions =
            Vec::from_iter(solutions.filter(reopen::changes_any).flat_map(reopen::with_one_variation));
        solutions.sort_by_key(|choices| reopening.variations(choices).iter().any(|it| it.reason.is_none()));
        for choices in solutions {
            let Some(simplest) = self.try_reopened(wanted, start, reopening, &choices) else { continue };
            if self.meets(wanted, start, &choices).is_some() {
                break;
            } else if !reopening.variations(&choices).is_empty() {
                return vec![simplest];
            }
            let mut blends = reopen::nearer_to_the_usual(&choices).into_iter();
            let blend = blends.find_map(|choices| self.try_reopened(wanted, start, reopening, &choices));
            return [simplest].into_iter().chain(blend).collect();
        }
        Vec::new()
    }

    fn try_reopened(
        &mut self,
        wanted: Identity,
        recorded: &Start,
        reopening: &Reopening,
        choices: &Assignment,
    ) -> Option<Alarm> {
        let start = reopening.start_with(choices);
        let draft = self.meets(wanted, &start, choices)?;
        let mut alarm = self.alarm(draft, Confidence::Possible, &start, choices);
        let (plain, same) = (alarm.witness.steps.len(), witness::recorded_steps(&alarm.witness, recorded));
        for variation in reopening.variations(choices) {
            alarm.witness = self.context.replies.under(variation, &alarm.witness.steps).into();
        }
        Some(Alarm { is_reopened: true, recorded_steps: same + alarm.witness.steps.len() - plain, ..alarm })
    }

    /// The alarm, if any path from `start` meets it.
    fn meets(&mut self, wanted: Identity, start: &Start, choices: &Assignment) -> Option<Draft> {
        let mut lookout = Lookout { context: self.context, wanted, met: None };
        self.checked.checking_ticks += self.run(&start.heap, choices, &mut lookout).ticks;
        lookout.met
    }
}
