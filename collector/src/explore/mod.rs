//! Uses the app in many short runs, each from a clean start, until nothing new turns up.

mod moves;
mod strategy;
mod text;

use foreclick_model::Step;

use self::strategy::{Outcome, Plan, Strategy};
use crate::driver::Driver;
use crate::{Options, Progress, StepError};

/// How many moves each run makes, in turn. Most are short, so that the steps to a state are few.
const RUN_LENGTHS: &[u64] = &[16, 30, 60, 30, 120, 40, 200];
/// A run goes on past its length while its last discovery is at most this many moves back.
const MOMENTUM: u64 = 5;
/// How many moves in a row may find nothing: this many, and more for each function that has not run.
const PATIENCE: u64 = 70;
const PATIENCE_PER_FUNCTION: u64 = 25;
const MOST_PATIENCE: u64 = 1200;
/// How many starts in a row may fail, or allow no move, before the explorer gives up.
const MOST_FAILED_STARTS: u32 = 2;

pub struct Explorer {
    strategy: Strategy,
    runs: usize,
    moves_since_discovery: u64,
    /// The most that has been seen: of functions run, of errors, and of branches run in one document.
    best: [usize; 3],
}

impl Explorer {
    pub fn new(options: &Options) -> Self {
        let strategy = Strategy::new(options.seed, options.viewport);
        Self { strategy, runs: 0, moves_since_discovery: 0, best: [0; 3] }
    }

    /// It may be cancelled at any await, and called again.
    pub async fn explore(&mut self, driver: &mut Driver, on_progress: &mut impl FnMut(Progress)) {
        self.moves_since_discovery = 0;
        let mut failed_starts = 0;
        // The first run goes on from wherever the caller has left the page.
        let mut needs_start = !driver.is_ready();
        while failed_starts < MOST_FAILED_STARTS && !self.is_exhausted(driver) {
            if std::mem::replace(&mut needs_start, true) {
                if let Err(error) = driver.restart().await {
                    driver.journal().incomplete(format!("the app could not be loaded again: {error}"));
                    failed_starts += 1;
                    continue;
                }
                for step in self.strategy.route() {
                    if self.perform(driver, &step, on_progress).await.is_err() {
                        break;
                    }
                }
            }
            let is_at_start = driver.journal().steps().is_empty();
            match self.run(driver, on_progress).await {
                0 if is_at_start => return,
                0 => self.moves_since_discovery += RUN_LENGTHS[0],
                _ => failed_starts = 0,
            }
        }
    }

    fn is_exhausted(&self, driver: &Driver) -> bool {
        let Progress { functions, functions_run, .. } = driver.journal().progress();
        let unrun = functions.saturating_sub(functions_run) as u64;
        let patience = (PATIENCE + PATIENCE_PER_FUNCTION * unrun).min(MOST_PATIENCE);
        self.moves_since_discovery >= patience * if self.strategy.has_loose_ends() { 2 } else { 1 }
    }

    /// Returns how many moves it made.
    async fn run(&mut self, driver: &mut Driver, on_progress: &mut impl FnMut(Progress)) -> u64 {
        let length = RUN_LENGTHS[self.runs % RUN_LENGTHS.len()];
        self.runs += 1;
        self.look(driver);
        let mut moves = 0;
        while driver.is_ready()
            && (moves < length || (self.moves_since_discovery <= MOMENTUM && moves < 3 * length))
            && !self.is_exhausted(driver)
        {
            let Some(Plan { chosen, steps }) = self.strategy.plan(driver.survey()) else { break };
            let mut outcome = Outcome::default();
            for step in &steps {
                match self.perform(driver, step, on_progress).await {
                    Ok(Outcome { responded, discovered, .. }) => {
                        outcome.responded |= responded;
                        outcome.discovered |= discovered;
                    }
                    Err(StepError::Impossible) => {}
                    Err(error) => {
                        outcome.fatal = true;
                        if error != StepError::LeftApp {
                            let message = format!(
                                "{error} at the step \"{}\", which was not tried again",
                                step.sentence()
                            );
                            driver.journal().incomplete(message);
                        }
                        break;
                    }
                }
            }
            self.strategy.learn(chosen, outcome);
            let counted = u64::from(moves == 0 || !self.strategy.is_in_long_burst());
            self.moves_since_discovery =
                if outcome.discovered { 0 } else { self.moves_since_discovery + counted };
            moves += counted;
        }
        moves
    }

    async fn perform(
        &mut self,
        driver: &mut Driver,
        step: &Step,
        on_progress: &mut impl FnMut(Progress),
    ) -> Result<Outcome, StepError> {
        let screen = driver.survey().screen;
        let result = driver.perform(step).await;
        let progress = driver.journal().progress();
        tracing::debug!(step = step.sentence(), ?result, progress.functions_run);
        on_progress(progress);
        result?;
        let survey = driver.survey();
        let responded = survey.entries > 0 || survey.screen != screen || matches!(step, Step::Wait { .. });
        Ok(Outcome { responded, discovered: self.look(driver), fatal: false })
    }

    /// Takes in the page as it is now, and returns whether anything about it is new.
    fn look(&mut self, driver: &Driver) -> bool {
        let journal = driver.journal();
        let mut is_new = self.strategy.observe(driver.survey(), journal.steps());
        let counts =
            [journal.progress().functions_run, journal.error_count(), driver.survey().covered as usize];
        for (best, count) in self.best.iter_mut().zip(counts) {
            is_new |= count > *best;
            *best = count.max(*best);
        }
        is_new
    }
}
