//! Puts the app into unusual situations, one at a time: another reply, a late script or message, other surroundings, or an
//! address that names nothing. In each, it then uses the page's controls once.

mod agenda;
mod probes;
mod screens;

use std::collections::HashSet;
use std::time::Instant;

use foreclick_model::{Assumption, Gesture, Priority, Scenario, Step, Witness};

pub use self::agenda::Scenarios;
pub use self::probes::Probes;
use super::moves::{Candidate, Tactic, offers};
use super::{Explorer, Limits};
use crate::Progress;
use crate::driver::Driver;
use crate::survey::ControlRole;

/// How many scenarios a small app gets for each run of the explorer, while both have work.
const SCENARIOS_PER_RUN: usize = 3;
const PROBES_PER_RUN: usize = 10;
/// How many moves follow a scenario's steps.
const MOVES: usize = 12;
const MOVES_IF_LARGE: usize = 2;
/// A control that only an ancestor listens for promises this much.
const LEAST_PROMISE: f64 = 0.3;
/// In this order, since typed text may filter away the rows that are to be clicked.
const TACTICS: [Tactic; 6] = [
    Tactic::Single(Gesture::ChooseFiles),
    Tactic::Single(Gesture::Click),
    Tactic::Single(Gesture::Choose),
    Tactic::FillAndClick,
    Tactic::Single(Gesture::Type),
    Tactic::Single(Gesture::Receive),
];

impl Explorer {
    /// Returns whether any of them is new.
    pub fn plan_scenarios(&self, scenarios: &[Scenario]) -> bool {
        self.app_map().scenarios.learn(scenarios)
    }

    /// Plans to try the requests of this run in other ways.
    pub(super) fn plan_probes(&self, driver: &Driver) {
        let (journal, app_map) = (driver.journal(), &mut *self.app_map());
        let is_large = journal.all.has_large_heap;
        let shorten = |steps: &[Step]| {
            app_map.shortcuts.shorten(steps).filter(|_| is_large).unwrap_or_else(|| steps.to_vec())
        };
        let exchanges = Vec::from_iter(journal.tab.exchanges.all.values());
        let run = probes::Run {
            steps: journal.steps(),
            exchanges: &exchanges,
            target: &driver.options().target,
            is_large,
            shorten: &shorten,
        };
        for probe in app_map.probes.plan(&run) {
            app_map.scenarios.add_probe(probe);
        }
    }

    /// Returns whether one was due.
    pub(super) async fn try_a_scenario(
        &mut self,
        driver: &mut Driver,
        limits: Limits,
        on_progress: &mut impl FnMut(Progress),
    ) -> bool {
        let Some((Scenario { steps, .. }, uses_controls)) = self.due_scenario(driver) else { return false };
        let (began, is_large) = (Instant::now(), driver.journal().all.has_large_heap);
        // In a small app the analysis has tried such a reply, and the browser could add nothing that is shown.
        if !is_large && Witness::from(steps.clone()).is_unfounded() {
            return true;
        }
        let steps = if is_large && uses_controls {
            self.steps_on_the_last_page(&steps).unwrap_or(steps)
        } else {
            steps
        };
        tracing::debug!(steps = ?Vec::from_iter(steps.iter().map(Step::sentence)), "scenario");
        self.is_in_a_scenario = true;
        self.app_map().scenarios.count += usize::from(uses_controls);
        self.app_map().scenarios.probes += usize::from(!uses_controls);
        if self.travel(driver, &steps, 0, limits, on_progress).await.is_ok() && uses_controls {
            self.use_each_control(driver, if is_large { MOVES_IF_LARGE } else { MOVES }, limits, on_progress)
                .await;
            let replies = steps.iter().filter_map(|step| match step {
                Step::Assume { that: Assumption::RequestLate { url } } => {
                    Some(Step::Reply { url: url.clone() })
                }
                _ => None,
            });
            self.perform_all(driver, &Vec::from_iter(replies), 0, limits, on_progress).await;
        }
        self.is_in_a_scenario = false;
        driver.abandon();
        self.app_map().scenarios.spent += began.elapsed();
        true
    }

    /// The last action is kept, since it sends the request, even if it then leads to another page.
    fn steps_on_the_last_page(&self, steps: &[Step]) -> Option<Vec<Step>> {
        match steps.split_last()? {
            (Step::Navigate { .. }, _) => self.shorten(steps),
            (last, earlier) => Some([self.shorten(earlier)?, vec![last.clone()]].concat()),
        }
    }

    fn due_scenario(&self, driver: &Driver) -> Option<(Scenario, bool)> {
        let is_large = driver.journal().all.has_large_heap;
        let (is_weary, has_routes) = (self.is_weary(driver), !self.destinations(driver).is_empty());
        let app_map = &mut *self.app_map();
        if !is_large
            && app_map.scenarios.probes < PROBES_PER_RUN * app_map.runs
            && let Some(probe) = app_map.scenarios.take_probe()
        {
            return Some(probe);
        }
        let is_due = match is_large {
            true => app_map.scenarios.is_within_its_share(!driver.is_ready()),
            false => app_map.scenarios.count < SCENARIOS_PER_RUN * app_map.runs,
        };
        let least = if is_large && has_routes { Priority::Middle } else { Priority::Low };
        if is_due || is_weary { app_map.scenarios.take(least) } else { None }
    }

    async fn use_each_control(
        &mut self,
        driver: &mut Driver,
        most: usize,
        limits: Limits,
        on_progress: &mut impl FnMut(Progress),
    ) {
        let mut tried = HashSet::new();
        // After a crash, a large app shows little but its error page.
        while tried.len() < most
            && driver.is_ready()
            && !(self.has_crashed && self.survey.is_large)
            && !limits.is_late()
        {
            let Some((candidate, steps)) = self.next_move(&tried) else { break };
            tried.insert(candidate);
            self.perform_all(driver, &steps, 0, limits, on_progress).await;
        }
    }

    /// Links come last, and before them the controls that other pages have too.
    fn next_move(&self, tried: &HashSet<Candidate>) -> Option<(Candidate, Vec<Step>)> {
        let mut app_map = self.app_map();
        let all = offers(&self.survey, &[]).into_iter().filter_map(|(candidate, offer)| {
            let (order, control) =
                (TACTICS.iter().position(|it| *it == candidate.tactic)?, offer.controls.first().copied());
            let is_a_link = control.is_some_and(|it| matches!(it.role, ControlRole::Link(_)));
            let is_shared = control.is_some_and(|it| app_map.is_shared(it.family));
            let is_open = !tried.contains(&candidate) && !app_map.strategy.is_fatal(candidate);
            (is_open && offer.promise >= LEAST_PROMISE).then_some((
                (is_a_link, is_shared, order),
                candidate,
                control,
            ))
        });
        let (_, candidate, control) = all.min_by_key(|(rank, ..)| *rank)?;
        Some((candidate, app_map.strategy.ordinary_steps(candidate.tactic, control, &self.survey)))
    }
}
