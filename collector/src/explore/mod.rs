//! Uses the app in many short runs, each from a clean start, until nothing new turns up.

mod moves;
mod pages;
mod pattern;
mod strategy;
mod text;

use std::time::{Duration, Instant};

use foreclick_model::Step;
use url::{Position, Url};

use self::pages::Pages;
use self::strategy::{Outcome, Plan, Strategy};
use crate::driver::Driver;
use crate::flow::{Player, Stage};
use crate::survey::Survey;
use crate::tab::Tab;
use crate::{Error, Flow, Options, Progress, StepError};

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

/// How many moves are made from where a lead has found something new.
const MOVES_AFTER_A_LEAD: u64 = 10;
/// How long a step that is under way at the deadline may go on. Cutting it off costs the tab.
const GRACE: Duration = Duration::from_millis(300);

/// Steps from a clean start that the analysis wants to see performed.
#[derive(Clone, Debug)]
pub enum Lead {
    /// They should reach something new, from which to explore.
    Onward(Vec<Step>),
    /// The last one threw, so the states before it matter.
    Failure(Vec<Step>),
}

impl Lead {
    pub fn steps(&self) -> &[Step] {
        let (Self::Onward(steps) | Self::Failure(steps)) = self;
        steps
    }
}

#[derive(Clone, Copy)]
pub struct Limits {
    /// No run begins once this many actions have been performed in all.
    pub actions: u64,
    pub deadline: Instant,
}

impl Limits {
    fn is_late(self) -> bool {
        Instant::now() >= self.deadline
    }

    pub fn cut_off(self) -> Instant {
        self.deadline + GRACE
    }
}

pub struct Explorer {
    strategy: Strategy,
    pages: Pages,
    /// The page as it is now, without the links that are not to be followed.
    survey: Survey,
    /// How many of the journal's entrances the strategy has been told of.
    entrances: usize,
    runs: usize,
    moves_since_discovery: u64,
    /// The most that has been seen: of functions run, of errors, and of branches run in one document.
    best: [usize; 3],
    /// The steps that have hung the page, each of which costs seconds.
    hanging: Vec<Step>,
}

impl Explorer {
    pub fn new(options: &Options) -> Self {
        let mut strategy = Strategy::new(
            options.seed ^ options.shard.map_or(0, |it| u64::from(it.index - 1) << 32),
            options.viewport,
        );
        options
            .entrances
            .iter()
            .enumerate()
            .filter(|(at, _)| options.shard.is_none_or(|it| it.owns(*at)))
            .for_each(|(_, url)| strategy.add_visit(opening_of(url)));
        Self {
            strategy,
            pages: Pages::new(options),
            survey: Survey::default(),
            entrances: 0,
            runs: 0,
            moves_since_discovery: 0,
            best: [0; 3],
            hanging: Vec::new(),
        }
    }

    pub fn renew_patience(&mut self) {
        self.moves_since_discovery = 0;
    }

    /// Returns whether it has run out of patience or of moves. It may be cancelled at any await, and called again.
    pub async fn explore(
        &mut self,
        driver: &mut Driver,
        limits: Limits,
        on_progress: &mut impl FnMut(Progress),
    ) -> bool {
        let mut failed_starts = 0;
        // The first run goes on from wherever the caller has left the page.
        let mut needs_start = !driver.is_ready() || self.runs > 0;
        while failed_starts < MOST_FAILED_STARTS && !self.is_exhausted(driver) {
            if limits.is_late() || driver.journal().progress().actions >= limits.actions {
                return false;
            }
            if std::mem::replace(&mut needs_start, true) {
                let route = self.strategy.route();
                if let Err(error) = self.travel(driver, &route, 0, limits, on_progress).await {
                    let is_elsewhere = matches!(route.first(), Some(Step::Navigate { .. }));
                    let what = if is_elsewhere {
                        "a page could not be opened"
                    } else {
                        "the app could not be loaded again"
                    };
                    // A link that opens in a new tab often leads to a document or an image.
                    if !matches!(&error, Error::NotHtml { url, .. } if is_elsewhere && !driver.options().entrances.contains(url))
                    {
                        driver.journal().incomplete(format!("{what}: {error}"));
                    }
                    failed_starts += u32::from(!is_elsewhere);
                    self.moves_since_discovery += RUN_LENGTHS[0];
                    continue;
                }
            }
            let is_at_start = driver.journal().steps().is_empty();
            let length = RUN_LENGTHS[self.runs % RUN_LENGTHS.len()];
            self.runs += 1;
            match self.run(driver, length, limits, on_progress).await {
                0 if limits.is_late() => return false,
                0 if is_at_start && !self.strategy.has_loose_ends() => break,
                0 => self.moves_since_discovery += RUN_LENGTHS[0],
                _ => failed_starts = 0,
            }
        }
        true
    }

    /// Plays a flow from a clean start, or with `goes_on` from wherever the page is. Later runs go on from its end.
    pub async fn play(&mut self, driver: &mut Driver, flow: &Flow, goes_on: bool) -> Result<(), Error> {
        let target = driver.options().target.clone();
        let opening = flow.opening(&target);
        if !goes_on {
            driver.begin(opening.as_slice()).await?;
        } else if flow.opens_a_page() {
            let step = opening.unwrap_or_else(|| opening_of(&target).remove(0));
            driver
                .perform(&step)
                .await
                .map_err(|error| Error::PageFailed { url: target, reason: error.to_string() })?;
        }
        self.look(driver);
        Player::new(flow, Watched { explorer: self, driver }).play().await?;
        self.strategy.add_waypoint(driver.journal().steps().to_vec());
        Ok(())
    }

    pub async fn follow(
        &mut self,
        driver: &mut Driver,
        lead: &Lead,
        limits: Limits,
        on_progress: &mut impl FnMut(Progress),
    ) {
        if lead.steps().iter().any(|step| self.hanging.contains(step)) {
            return;
        }
        let recorded_actions = if let Lead::Failure(_) = lead { 2 } else { 1 };
        let has_discovered = self.travel(driver, lead.steps(), recorded_actions, limits, on_progress).await;
        tracing::debug!(?lead, ?has_discovered, "followed");
        if let (Lead::Onward(_), Ok(true)) = (lead, has_discovered) {
            self.renew_patience();
            self.run(driver, MOVES_AFTER_A_LEAD, limits, on_progress).await;
        }
    }

    /// Performs steps from a clean start as far as they go, with snapshots of the last few actions whatever the
    /// sampler says. Returns whether anything on the way was new.
    async fn travel(
        &mut self,
        driver: &mut Driver,
        steps: &[Step],
        recorded_actions: usize,
        limits: Limits,
        on_progress: &mut impl FnMut(Progress),
    ) -> Result<bool, Error> {
        let is_action = |step: &&Step| !matches!(step, Step::Assume { .. });
        let is_recorded = |from: usize| steps[from..].iter().filter(is_action).count() <= recorded_actions;
        let begins_elsewhere = matches!(steps.iter().find(is_action), Some(Step::Navigate { .. }));
        if begins_elsewhere && is_recorded(0) {
            driver.insist();
        }
        let begun = driver.begin(steps).await?;
        let mut has_discovered = self.look(driver);
        for (index, step) in steps.iter().enumerate().skip(begun).take_while(|_| !limits.is_late()) {
            if is_action(&step) && is_recorded(index) {
                driver.insist();
            }
            let Ok(outcome) = self.perform(driver, step, on_progress).await else { break };
            has_discovered |= outcome.discovered;
        }
        Ok(has_discovered)
    }

    fn is_exhausted(&self, driver: &Driver) -> bool {
        let Progress { functions, functions_run, .. } = driver.journal().progress();
        let unrun = functions.saturating_sub(functions_run) as u64;
        let patience = (PATIENCE + PATIENCE_PER_FUNCTION * unrun).min(MOST_PATIENCE);
        !self.strategy.has_unopened_pages()
            && self.moves_since_discovery >= patience * if self.strategy.has_loose_ends() { 2 } else { 1 }
    }

    /// Returns how many moves it made.
    async fn run(
        &mut self,
        driver: &mut Driver,
        length: u64,
        limits: Limits,
        on_progress: &mut impl FnMut(Progress),
    ) -> u64 {
        self.look(driver);
        let mut moves = 0;
        while driver.is_ready()
            && !limits.is_late()
            && (moves < length || (self.moves_since_discovery <= MOMENTUM && moves < 3 * length))
            && !self.is_exhausted(driver)
            && (moves == 0 || !self.strategy.is_at_a_dead_end(&self.survey))
        {
            let Some(Plan { chosen, steps }) = self.strategy.plan(&self.survey) else { break };
            let mut outcome = Outcome::default();
            for step in &steps {
                match self.perform(driver, step, on_progress).await {
                    Ok(Outcome { responded, discovered, .. }) => {
                        outcome.responded |= responded;
                        outcome.discovered |= discovered;
                    }
                    Err(StepError::Impossible) => {}
                    Err(StepError::LoggedOut) => {
                        outcome.logged_out = true;
                        break;
                    }
                    Err(_) => {
                        outcome.fatal = true;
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
        if let Err(error) = &result {
            self.note_failure(driver, step, error);
        }
        result?;
        let survey = driver.survey();
        let responded = survey.entries > 0 || survey.screen != screen || matches!(step, Step::Wait { .. });
        Ok(Outcome { responded, discovered: self.look(driver), ..Outcome::default() })
    }

    fn note_failure(&mut self, driver: &Driver, step: &Step, error: &StepError) {
        if matches!(error, StepError::Hung | StepError::Restless) {
            self.hanging.push(step.clone());
        }
        if !matches!(error, StepError::Impossible | StepError::LoggedOut | StepError::LeftApp) {
            let step = step.sentence();
            driver.journal().incomplete(format!("{error} at the step \"{step}\", which was not tried again"));
        }
    }

    /// Takes in the page as it is now, and returns whether anything about it is new.
    fn look(&mut self, driver: &Driver) -> bool {
        let (mut journal, capped) = (driver.journal(), self.pages.capped.len());
        self.survey = self.pages.sift(driver.survey());
        let mut is_new = self.strategy.observe(&self.survey, journal.steps());
        for url in journal.entrances().skip(self.entrances) {
            self.entrances += 1;
            if self.pages.allows(url) {
                self.strategy.add_visit(opening_of(url));
            }
        }
        for folder in self.pages.capped.iter().filter(|_| self.pages.capped.len() > capped) {
            journal
                .incomplete(format!("of the many like pages under {folder}, only the first few were opened"));
        }
        let counts =
            [journal.progress().functions_run, journal.error_count(), driver.survey().covered as usize];
        for (best, count) in self.best.iter_mut().zip(counts) {
            is_new |= count > *best;
            *best = count.max(*best);
        }
        is_new
    }
}

pub fn opening_of(url: &Url) -> Vec<Step> {
    vec![Step::Navigate { url: url[Position::BeforePath..].to_owned() }]
}

/// A flow's stage, on which the explorer learns the screens that it passes.
struct Watched<'a> {
    explorer: &'a mut Explorer,
    driver: &'a mut Driver,
}

impl Stage for Watched<'_> {
    fn tab(&self) -> Result<&Tab, StepError> {
        self.driver.tab()
    }

    async fn perform(&mut self, step: &Step, is_last: bool) -> Result<(), StepError> {
        if is_last {
            self.driver.insist();
        }
        self.explorer.perform(self.driver, step, &mut |_| {}).await.map(drop)
    }
}
