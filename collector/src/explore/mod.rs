//! Uses the app in many short runs, each from a clean start, until nothing new turns up.
//!
//! Each tab has an [`Explorer`], and all of them share one [`AppMap`] of the app.

mod app_map;
mod corpus;
mod focus;
mod life;
mod moves;
mod pages;
mod pattern;
mod prefetcher;
mod routes;
mod scenarios;
mod sequences;
mod shortcuts;
mod strategy;
mod text;
mod thumbnails;
mod tour;
mod transfers;

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use foreclick_model::{Corpus, FunctionId, Step};
use url::{Position, Url};

use self::app_map::AppMap;
use self::strategy::{Burst, Plan, Response};
use crate::driver::Driver;
use crate::flow::{Player, Stage};
use crate::survey::Survey;
use crate::tab::Tab;
use crate::{Error, Options, Overview, Progress, StepError, UserFlow};

/// How many moves each run makes, in turn. Most are short, so that the steps to a state are few.
const RUN_LENGTHS: &[u64] = &[16, 30, 60, 30, 120, 40, 200];
/// The length of each run in a large app, which has many screens, and whose steps are slow to replay.
/// It counts for each second that a load takes, so that the moves outweigh the loads between them.
const RUN_LENGTH_IF_LARGE: u64 = 10;
const MOST_SECONDS_OF_A_LOAD: u64 = 6;
/// A run goes on past its length while its last discovery is at most this many moves back.
const MOMENTUM: u64 = 5;
/// How many moves in a row may find nothing: this many, and more for each function that has not run.
const PATIENCE: u64 = 70;
const PATIENCE_WITH_A_SPEC: u64 = 800;
const PATIENCE_PER_FUNCTION: u64 = 25;
const MOST_PATIENCE: u64 = 1200;
/// How many starts in a row may fail, or allow no move, before the explorer gives up.
const MOST_FAILED_STARTS: u32 = 2;

/// Filling in fields and sending them counts as this many moves.
const MOVES_OF_A_FORM: u64 = 2;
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

/// A series of moves, and how many it has.
#[derive(Clone, Copy)]
enum Run {
    /// It goes wherever the moves lead, and on past its length while it makes discoveries.
    Free(u64),
    /// It uses only the controls that are the page's own, and follows no link away from it.
    OnThePage(u64),
}

pub struct Explorer {
    app_map: Arc<Mutex<AppMap>>,
    /// The page as it is now, without the links that are not to be followed.
    survey: Survey,
    burst: Option<Burst>,
    /// How many functions, branches and errors this tab had been the first to meet when it last looked.
    firsts: usize,
    failed_starts: u32,
    /// In a large page, the functions of the app that the last step has run.
    functions: BTreeSet<FunctionId>,
    /// Whether this tab has met a new error, after which a framework may show no more than its error page.
    has_crashed: bool,
    is_in_a_scenario: bool,
}

impl Explorer {
    pub fn new(options: &Options) -> Self {
        Self::of(Arc::new(Mutex::new(AppMap::new(options))))
    }

    fn of(app_map: Arc<Mutex<AppMap>>) -> Self {
        Self {
            app_map,
            survey: Survey::default(),
            burst: None,
            firsts: 0,
            failed_starts: 0,
            functions: BTreeSet::new(),
            has_crashed: false,
            is_in_a_scenario: false,
        }
    }

    pub fn for_another_tab(&self) -> Self {
        Self::of(Arc::clone(&self.app_map))
    }

    fn app_map(&self) -> MutexGuard<'_, AppMap> {
        self.app_map.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn renew_patience(&mut self) {
        self.app_map().moves_since_discovery = 0;
    }

    pub fn cut_runs_short(&self, is_waiting: bool) {
        let waiting = &mut self.app_map().waiting_tabs;
        *waiting = if is_waiting { *waiting + 1 } else { waiting.saturating_sub(1) };
    }

    pub fn plan_old_ways(&self, corpus: &Corpus, options: &Options) {
        self.app_map().old_ways = corpus::OldWays::new(corpus, options);
    }

    pub fn shorten(&self, steps: &[Step]) -> Option<Vec<Step>> {
        self.app_map().shortcuts.shorten(steps)
    }

    pub fn overview(&self, driver: &Driver, excuse: &str) -> Overview {
        // This gives their reasons to the routes that are not to be opened.
        self.destinations(driver);
        let (journal, app_map) = (driver.journal(), self.app_map());
        Overview {
            routes: app_map.route_list.routes(journal.replies(), excuse),
            not_started: app_map.life.objection(&journal.all.sources),
        }
    }

    /// Returns whether it has run out of patience or of moves. It may be cancelled at any await, and called again.
    pub async fn explore(
        &mut self,
        driver: &mut Driver,
        limits: Limits,
        on_progress: &mut impl FnMut(Progress),
    ) -> bool {
        let mut began = Instant::now();
        while self.failed_starts < MOST_FAILED_STARTS && !self.is_exhausted(driver) {
            self.app_map().time_spent += std::mem::replace(&mut began, Instant::now()).elapsed();
            if limits.is_late() || driver.journal().progress().actions >= limits.actions {
                return false;
            }
            (self.burst, self.is_in_a_scenario) = (None, false);
            // What was assumed for one run must not distort the next.
            if driver.journal().steps().iter().any(Step::is_lasting) {
                driver.abandon();
            }
            self.read_router(driver).await;
            self.plan_probes(driver);
            let is_large = driver.journal().all.has_large_heap;
            // The first run goes on from wherever the caller has left the page.
            let is_first = self.app_map().runs == 0 && driver.is_ready() && !is_large;
            if !is_first
                && self.has_a_route_ahead(driver)
                && self.visit_a_route(driver, limits, on_progress).await
            {
                continue;
            }
            if self.try_a_scenario(driver, limits, on_progress).await {
                continue;
            }
            if is_large && self.try_sequences(driver, limits, on_progress).await {
                continue;
            }
            if !is_first
                && (self.return_to_a_change(driver, limits, on_progress).await
                    || self.take_an_old_way(driver, limits, on_progress).await)
            {
                continue;
            }
            if !is_first && self.visit_a_route(driver, limits, on_progress).await {
                continue;
            }
            if !is_first && !self.begin_run(driver, limits, on_progress).await {
                continue;
            }
            let is_at_start = driver.journal().steps().is_empty();
            let runs = self.app_map().runs;
            self.app_map().runs += 1;
            let seconds = driver.journal().all.usual_load.as_secs().clamp(1, MOST_SECONDS_OF_A_LOAD);
            let length =
                if is_large { RUN_LENGTH_IF_LARGE * seconds } else { RUN_LENGTHS[runs % RUN_LENGTHS.len()] };
            match self.run(driver, Run::Free(length), limits, on_progress).await {
                0 if limits.is_late() => return false,
                0 if is_at_start && !self.has_loose_ends(driver) => break,
                0 => self.app_map().moves_since_discovery += RUN_LENGTHS[0],
                _ => self.failed_starts = 0,
            }
        }
        self.failed_starts = 0;
        true
    }

    fn has_loose_ends(&self, driver: &Driver) -> bool {
        let has_routes = !self.destinations(driver).is_empty();
        let app_map = self.app_map();
        has_routes
            || app_map.strategy.has_loose_ends()
            || !app_map.scenarios.is_empty()
            || !app_map.old_ways.is_empty()
    }

    /// Goes to a screen that has more to offer, and returns whether the app could be loaded for that.
    async fn begin_run(
        &mut self,
        driver: &mut Driver,
        limits: Limits,
        on_progress: &mut impl FnMut(Progress),
    ) -> bool {
        let route = self.app_map().strategy.route();
        let Err(error) = self.go_along(driver, &route, limits, on_progress).await else { return true };
        let is_elsewhere = matches!(route.first(), Some(Step::Navigate { .. }));
        let what =
            if is_elsewhere { "a page could not be opened" } else { "the app could not be loaded again" };
        // A link that opens in a new tab often leads to a document or an image.
        if !matches!(&error, Error::NotHtml { url, .. } if is_elsewhere && !driver.options().entrances.contains(url))
        {
            driver.journal().incomplete(format!("{what}: {error}"));
        }
        self.failed_starts += u32::from(!is_elsewhere);
        self.app_map().moves_since_discovery += RUN_LENGTHS[0];
        false
    }

    /// Performs steps as from a clean start. In a large app, a link may stand in for the load that they begin with.
    async fn go_along(
        &mut self,
        driver: &mut Driver,
        route: &[Step],
        limits: Limits,
        on_progress: &mut impl FnMut(Progress),
    ) -> Result<(), Error> {
        let (address, rest) = match route.split_first() {
            Some((Step::Navigate { url }, rest)) => (driver.options().target.join(url).ok(), rest),
            _ => (Some(driver.options().target.clone()), route),
        };
        if let Some(url) = address.filter(|url| rest.is_empty() || url.as_str() != driver.survey().address)
            && !route.iter().any(Step::is_lasting)
            && let Some((_, step)) = self.step_to_any(driver, &[&url], on_progress).await
            && (url.as_str() == driver.survey().address
                || self.go_by(driver, (&url, &step), on_progress).await.is_ok())
        {
            self.perform_all(driver, rest, 0, limits, on_progress).await;
            return Ok(());
        }
        self.travel(driver, route, 0, limits, on_progress).await.map(drop)
    }

    /// Plays a flow from a clean start, or with `goes_on` from wherever the page is. Later runs go on from its end.
    pub async fn play(&mut self, driver: &mut Driver, flow: &UserFlow, goes_on: bool) -> Result<(), Error> {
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
        let steps = driver.journal().steps().to_vec();
        self.app_map().strategy.add_waypoint(steps);
        Ok(())
    }

    pub async fn follow(
        &mut self,
        driver: &mut Driver,
        lead: &Lead,
        limits: Limits,
        on_progress: &mut impl FnMut(Progress),
    ) {
        if lead.steps().iter().any(|step| self.app_map().hanging.contains(step)) {
            return;
        }
        let recorded_actions = if let Lead::Failure(_) = lead { 2 } else { 1 };
        self.burst = None;
        let shorter = self.shorten(lead.steps()).filter(|_| driver.journal().all.has_large_heap);
        let has_discovered = self
            .travel(driver, shorter.as_deref().unwrap_or(lead.steps()), recorded_actions, limits, on_progress)
            .await;
        tracing::debug!(?lead, ?has_discovered, "followed");
        if let (Lead::Onward(_), Ok(true)) = (lead, has_discovered) {
            self.renew_patience();
            self.run(driver, Run::Free(MOVES_AFTER_A_LEAD), limits, on_progress).await;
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
        let begins_elsewhere = matches!(steps.iter().find(is_action), Some(Step::Navigate { .. }));
        if begins_elsewhere && steps.iter().filter(is_action).count() <= recorded_actions {
            driver.insist();
        }
        let begun = driver.begin(steps).await?;
        self.has_crashed = false;
        let has_discovered = self.look(driver);
        Ok(self.perform_all(driver, &steps[begun..], recorded_actions, limits, on_progress).await
            || has_discovered)
    }

    /// The same from wherever the page is.
    async fn perform_all(
        &mut self,
        driver: &mut Driver,
        steps: &[Step],
        recorded_actions: usize,
        limits: Limits,
        on_progress: &mut impl FnMut(Progress),
    ) -> bool {
        let mut has_discovered = false;
        for (index, step) in steps.iter().enumerate().take_while(|_| !limits.is_late()) {
            if is_action(&step) && steps[index..].iter().filter(is_action).count() <= recorded_actions {
                driver.insist();
            }
            let Ok(outcome) = self.perform(driver, step, on_progress).await else { break };
            has_discovered |= outcome.discovered;
        }
        has_discovered
    }

    fn is_exhausted(&self, driver: &Driver) -> bool {
        if driver.journal().all.spec_fault.is_some() {
            return true;
        }
        let has_plans = |app_map: &AppMap| !app_map.scenarios.is_empty() || !app_map.old_ways.is_empty();
        self.is_weary(driver) && !has_plans(&self.app_map())
    }

    /// Whether ordinary runs turn up nothing new any more.
    fn is_weary(&self, driver: &Driver) -> bool {
        let Progress { functions, functions_run, .. } = driver.journal().progress();
        let unrun = functions.saturating_sub(functions_run) as u64;
        // An invariant may break with no new code to show for it.
        let least = if driver.options().spec.is_some() { PATIENCE_WITH_A_SPEC } else { PATIENCE };
        let usual = (least + PATIENCE_PER_FUNCTION * unrun).min(MOST_PATIENCE);
        let patience = driver.options().patience.unwrap_or(usual);
        let is_weary = {
            let AppMap { strategy, moves_since_discovery, agenda, .. } = &*self.app_map();
            !strategy.has_unopened_pages()
                && !agenda.has_tasks()
                && *moves_since_discovery >= patience * if strategy.has_loose_ends() { 2 } else { 1 }
        };
        is_weary && self.destinations(driver).is_empty()
    }

    fn goes_on(&self, run: Run, moves: u64) -> bool {
        match run {
            Run::Free(length) => {
                moves < length || (moves < 3 * length && self.app_map().moves_since_discovery <= MOMENTUM)
            }
            // A dialog that a move has just opened is seen to its end.
            Run::OnThePage(length) => {
                moves < length || (moves < 2 * length && self.survey.controls.iter().all(|it| it.group > 0))
            }
        }
    }

    /// Returns how many moves it made.
    async fn run(
        &mut self,
        driver: &mut Driver,
        run: Run,
        limits: Limits,
        on_progress: &mut impl FnMut(Progress),
    ) -> u64 {
        self.look(driver);
        let mut moves = 0;
        while driver.is_ready()
            && !limits.is_late()
            && self.goes_on(run, moves)
            && !self.is_weary(driver)
            && (moves == 0 || self.app_map().waiting_tabs == 0)
            && (moves == 0 || !self.app_map().strategy.is_at_a_dead_end(&self.survey))
        {
            if self.enter_texts(driver, limits, on_progress).await {
                moves += MOVES_OF_A_FORM;
                continue;
            }
            if let Run::OnThePage(_) = run {
                let mut survey = std::mem::take(&mut self.survey);
                self.app_map().keep_own_controls(&mut survey);
                self.survey = survey;
            }
            let mut burst = self.burst.take();
            let Some(Plan { chosen, steps }) = self.app_map().strategy.plan(&self.survey, &mut burst) else {
                break;
            };
            self.burst = burst;
            let mut outcome = Response::default();
            for step in &steps {
                match self.perform(driver, step, on_progress).await {
                    Ok(Response { responded, discovered, .. }) => {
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
            if self.may_lead_back_to_nothing(driver) {
                let _ = self.perform(driver, &Step::Back, on_progress).await;
            }
            let counted = u64::from(moves == 0 || !self.burst.as_ref().is_some_and(Burst::is_long));
            let mut app_map = self.app_map();
            app_map.strategy.learn(chosen, outcome);
            app_map.moves_since_discovery =
                if outcome.discovered { 0 } else { app_map.moves_since_discovery + counted };
            moves += counted;
        }
        moves
    }

    async fn perform(
        &mut self,
        driver: &mut Driver,
        step: &Step,
        on_progress: &mut impl FnMut(Progress),
    ) -> Result<Response, StepError> {
        // The explorer waits for a page that is still coming in, and acts on one that is there.
        if step.target().is_some() {
            self.take_thumbnail(driver).await;
        }
        let (screen, address) = (driver.survey().screen, driver.survey().address.clone());
        driver.journal().tab.requests.clear();
        let errors = driver.journal().tab.first_errors;
        let result = driver.perform(step).await;
        self.has_crashed |= driver.journal().tab.first_errors > errors;
        let progress = driver.journal().progress();
        tracing::debug!(step = step.sentence(), ?result, progress.functions_run);
        on_progress(progress);
        if let Err(error) = &result {
            self.note_failure(driver, step, error);
        }
        result?;
        let survey = driver.survey();
        self.plan_failures(driver);
        self.plan_probes(driver);
        if let Some(url) = Url::parse(&survey.address).ok().filter(|_| survey.address != address) {
            let opening = if url == driver.options().target { Vec::new() } else { opening_of(&url) };
            let journal = driver.journal();
            self.app_map().shortcuts.add(journal.steps(), opening);
        }
        let responded = survey.entries > 0 || survey.screen != screen || matches!(step, Step::Wait { .. });
        Ok(Response { responded, discovered: self.look(driver), ..Response::default() })
    }

    fn note_failure(&mut self, driver: &Driver, step: &Step, error: &StepError) {
        // The page of the login is a route too.
        if let (StepError::LoggedOut, Ok(url)) = (error, driver.survey().address.parse()) {
            self.app_map().route_list.add_visit(url);
        }
        if matches!(error, StepError::Hung | StepError::Restless) {
            self.app_map().hanging.push(step.clone());
        }
        if !matches!(
            error,
            StepError::Impossible | StepError::LoggedOut | StepError::LeftApp | StepError::RendersForEver
        ) {
            let step = step.sentence();
            driver.journal().incomplete(format!("{error} at the step \"{step}\", which was not tried again"));
        }
    }
}

fn is_action(step: &&Step) -> bool {
    !matches!(step, Step::Assume { .. })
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
