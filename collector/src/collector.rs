//! The life of one recording.

use std::time::{Duration, Instant};

use foreclick_model::{
    Conditions, Corpus, FunctionId, Hazard, Library, Pictures, Recording, Route, Scenario, Script, ScriptId,
    Span, Step, Watch,
};

use crate::browser::is_on_this_machine;
use crate::driver::Driver;
use crate::explore::{Explorer, Lead, Limits, opening_of};
use crate::journal::SharedJournal;
use crate::{Error, Lookout, Options, Probe, Replay, SnapshotCost, StepError};

const LAST_CALL_TIMEOUT: Duration = Duration::from_secs(2);

/// A browser with one app in it, and all that has been seen of that app so far.
///
/// Dropping it ends the browser and removes its profile. On Unix that also happens if the process is
/// killed.
pub struct Collector {
    pub(crate) driver: Driver,
    explorer: Explorer,
}

/// How far the exploration has come. The function counts are of app code.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Progress {
    pub actions: u64,
    pub snapshots: usize,
    pub functions: usize,
    pub functions_run: usize,
}

/// How much of the app the scan has got to.
#[derive(Clone, Debug, Default)]
pub struct Overview {
    pub routes: Vec<Route>,
    /// What shows that the app never started, with the remedy.
    pub not_started: Option<String>,
}

/// A first load that came to nothing.
#[derive(Debug)]
pub struct FailedLaunch {
    /// `None` if the deadline passed.
    pub error: Option<Error>,
    /// What the page was busy with or waiting for, as a clause.
    pub activity: Option<String>,
    /// A PNG image.
    pub screenshot: Option<Vec<u8>>,
}

/// Reads the recording of a collector and its further tabs, while they are at work.
#[derive(Clone)]
pub struct RecordingView(SharedJournal);

impl RecordingView {
    pub fn recording(&self) -> Recording {
        self.0.lock().recording()
    }

    /// Keeps the memory of a long scan level: if the recording has grown too large, it drops the records of the oldest
    /// pages that are closed and that `analysed` has in full. Returns those pages.
    pub fn release_old_pages(&self, analysed: &Recording) -> Vec<usize> {
        self.0.lock().all.release_old_pages(analysed)
    }

    /// Numbers that change whenever the recording has gained something to analyse or to replay.
    pub fn extent(&self) -> [usize; 4] {
        let journal = self.0.lock();
        let Progress { snapshots, functions_run, .. } = journal.progress();
        let texts = journal.all.sources.scripts().len() + journal.replies().len();
        [snapshots, functions_run, texts, journal.error_count()]
    }

    /// It changes whenever the page has thrown something new.
    pub fn errors(&self) -> usize {
        self.0.lock().error_count()
    }

    pub fn actions(&self) -> u64 {
        self.0.lock().progress().actions
    }

    /// How long a clean start takes.
    pub fn usual_load(&self) -> Duration {
        self.0.lock().all.usual_load
    }

    /// Whether the app is so large that loading it takes long.
    pub fn has_large_heap(&self) -> bool {
        self.0.lock().all.has_large_heap
    }
}

impl Collector {
    /// Starts a browser and loads the target. It fails if the app never loaded.
    pub async fn launch(options: Options) -> Result<Self, Error> {
        let mut collector = Self::open(options).await?;
        collector.load().await?;
        Ok(collector)
    }

    /// Like [`Self::launch`], but it gives up at `deadline`, and says what the page was doing.
    pub async fn launch_until(options: Options, deadline: Instant) -> Result<Self, Box<FailedLaunch>> {
        let failure = |error| FailedLaunch { error, activity: None, screenshot: None };
        let mut collector = match tokio::time::timeout_at(deadline.into(), Self::open(options)).await {
            Ok(Ok(collector)) => collector,
            Ok(Err(error)) => return Err(failure(Some(error)).into()),
            Err(_) => return Err(failure(None).into()),
        };
        let mut failed = match tokio::time::timeout_at(deadline.into(), collector.load()).await {
            Ok(Ok(())) => return Ok(collector),
            Ok(Err(error)) => failure(Some(error)),
            Err(_) => failure(None),
        };
        let has_a_page = failed.error.as_ref().is_none_or(|error| {
            matches!(error, Error::LoadTimeout { .. } | Error::PageFailed { .. } | Error::NeverReady { .. })
        });
        if let (true, Some(tab)) = (has_a_page, &collector.driver.tab) {
            failed.activity = tab.interrupt().await;
            let screenshot = tokio::time::timeout(LAST_CALL_TIMEOUT, tab.screenshot()).await;
            failed.screenshot = screenshot.ok().and_then(Result::ok);
        }
        Err(failed.into())
    }

    async fn open(options: Options) -> Result<Self, Error> {
        if !matches!(options.target.scheme(), "http" | "https") {
            return Err(Error::UnsupportedScheme { url: options.target });
        }
        if options.offline && !is_on_this_machine(&options.target) {
            return Err(Error::NotLoopback { url: options.target });
        }
        if let Some(reset) = &options.reset {
            reset.run().await?;
        }
        Ok(Self { explorer: Explorer::new(&options), driver: Driver::launch(options).await? })
    }

    async fn load(&mut self) -> Result<(), Error> {
        self.driver.restart().await?;
        self.check_spec()?;
        self.explorer.find_routes(&self.driver).await;
        Ok(())
    }

    /// Opens a further tab, which shares the recording and what is known of the app. It has no page yet.
    pub fn another_tab(&self) -> impl Future<Output = Result<Self, Error>> + use<> {
        let (driver, explorer) = (self.driver.another(), self.explorer.for_another_tab());
        async { Ok(Self { driver: driver.await?, explorer }) }
    }

    pub fn view(&self) -> RecordingView {
        RecordingView(self.driver.shared_journal())
    }

    /// `excuse` is the reason for a route that could have been opened, and was not.
    pub fn overview(&self, excuse: &str) -> Overview {
        self.explorer.overview(&self.driver, excuse)
    }

    /// Tells the explorers of all tabs where the order of events may matter. Returns whether any of that is new.
    pub fn attend_to(&self, hazards: &[Hazard]) -> bool {
        self.explorer.attend_to(hazards)
    }

    /// Tells them which replies to try. The list begins with that of the last call. Returns whether any is new.
    pub fn plan_scenarios(&self, scenarios: &[Scenario]) -> bool {
        self.explorer.plan_scenarios(scenarios)
    }

    /// Has the explorers of all tabs take the ways of earlier scans, beside their own runs.
    pub fn plan_old_ways(&self, corpus: &Corpus) {
        self.explorer.plan_old_ways(corpus, self.driver.options());
    }

    /// Adds the ways that all tabs have found, and returns how many branches have run.
    pub fn add_ways_to(&self, corpus: &mut Corpus) -> usize {
        self.explorer.add_to(corpus, &self.driver);
        self.driver.journal().all.branches.len()
    }

    /// Each branch of the app's scripts, and whether it has run outside of replays.
    pub fn branches(&self) -> Vec<(Span, bool)> {
        let archive = &self.driver.journal().all;
        let sites = archive.sources.branches.iter().flat_map(|(id, sites)| sites.iter().map(|it| (*id, it)));
        let branches = sites.map(|(script, it)| {
            (
                Span { script, start: it.start, end: it.end },
                archive.branches.contains_key(&(script, it.counter)),
            )
        });
        branches.collect()
    }

    /// A picture of each route on which the explorer has been.
    pub fn thumbnails(&self) -> Pictures {
        self.explorer.thumbnails()
    }

    /// Has the other tabs end their runs at the next move, from a call with `true` until one with `false`.
    pub fn cut_runs_short(&self, is_waiting: bool) {
        self.explorer.cut_runs_short(is_waiting);
    }

    /// From the first navigation until the page was at rest.
    pub fn load_time(&self) -> Duration {
        self.driver.first_load.unwrap_or_default()
    }

    /// Steps that open the last address to which these steps are known to lead, and go on as they do from there.
    pub fn shortcut(&self, steps: &[Step]) -> Option<Vec<Step>> {
        self.explorer.shorten(steps)
    }

    /// Plays the options' `events` in turn. One that cannot follow those before it is tried from a clean start.
    pub async fn play_events(&mut self) -> Result<(), Error> {
        for (index, flow) in self.driver.options().events.clone().iter().enumerate() {
            if index == 0 || self.explorer.play(&mut self.driver, flow, true).await.is_err() {
                self.explorer.play(&mut self.driver, flow, false).await?;
            }
        }
        Ok(())
    }

    /// Loads each of the options' `entrances`, as the explorer would in time.
    pub async fn open_entrances(&mut self) -> Result<(), Error> {
        for url in self.driver.options().entrances.clone() {
            self.driver.begin(&opening_of(&url)).await?;
            self.explorer.look(&self.driver);
        }
        Ok(())
    }

    /// Uses the app until nothing new turns up or `deadline` passes, and reports after each action.
    ///
    /// It cannot fail: a fault of the page becomes a notice in the recording, and the app is loaded again.
    pub async fn explore(&mut self, deadline: Instant, on_progress: impl FnMut(Progress)) {
        self.explorer.renew_patience();
        self.explore_some(u64::MAX, deadline, on_progress).await;
    }

    /// Goes on exploring for about this many actions, and returns whether nothing new turns up any more.
    pub async fn explore_some(
        &mut self,
        actions: u64,
        deadline: Instant,
        mut on_progress: impl FnMut(Progress),
    ) -> bool {
        let limits = Limits { actions: self.progress().actions.saturating_add(actions), deadline };
        let exploration = self.explorer.explore(&mut self.driver, limits, &mut on_progress);
        let is_exhausted =
            tokio::time::timeout_at(limits.cut_off().into(), exploration).await.unwrap_or(false);
        on_progress(self.progress());
        is_exhausted
    }

    /// Performs a lead's steps from a clean start, and records the states at their end.
    pub async fn follow(&mut self, lead: &Lead, deadline: Instant, mut on_progress: impl FnMut(Progress)) {
        let limits = Limits { actions: u64::MAX, deadline };
        let following = self.explorer.follow(&mut self.driver, lead, limits, &mut on_progress);
        if tokio::time::timeout_at(limits.cut_off().into(), following).await.is_err() {
            tracing::debug!("the deadline ended a lead");
        }
    }

    /// Performs one step and records what it sets off. Then 100 ms of the page's time pass.
    pub async fn perform(&mut self, step: &Step) -> Result<(), StepError> {
        self.driver.perform(step).await
    }

    /// Loads the target again, without the cookies and storage that the app has made.
    pub async fn restart(&mut self) -> Result<(), Error> {
        self.driver.restart().await
    }

    /// Starts a witness in a clean state, and returns how many of its steps that took: none, unless its first
    /// action is a [`Step::Navigate`].
    pub async fn begin(&mut self, steps: &[Step]) -> Result<usize, Error> {
        self.driver.begin(steps).await
    }

    /// Has the next action or start recorded, whatever the sampler's quotas say.
    pub fn insist(&mut self) {
        self.driver.insist();
    }

    /// Starts a replay of `steps` in a clean state. It leaves the recording as it is, but for scripts that only it
    /// loads. Recording goes on with the next clean start.
    pub async fn replay(&mut self, steps: &[Step], lookout: &Lookout) -> Result<Replay<'_>, Error> {
        self.replay_with(steps, lookout, None).await
    }

    /// The same, with a closer look at a bug that throws nothing.
    pub async fn replay_with(
        &mut self,
        steps: &[Step],
        lookout: &Lookout,
        scrutiny: Option<crate::Scrutiny>,
    ) -> Result<Replay<'_>, Error> {
        Replay::begin(&mut self.driver, steps, lookout, scrutiny).await
    }

    /// It fails if the spec has thrown, looped or tried to change the page in any tab.
    pub fn check_spec(&self) -> Result<(), Error> {
        self.driver.journal().all.spec_fault.clone().map_or(Ok(()), |fault| Err(Error::Spec(fault)))
    }

    /// The invariants whose `whenever` has never come true.
    pub fn idle_invariants(&self) -> Vec<String> {
        let journal = self.driver.journal();
        journal.all.conditions.iter().filter(|(_, is_met)| !**is_met).map(|(name, _)| name.clone()).collect()
    }

    /// Prepares to watch an expression in replays. `None` if that would change what the app does.
    pub async fn probe(&self, watch: &Watch) -> Option<Probe> {
        let (script, served) = {
            let sources = &self.driver.journal().all.sources;
            let id = ScriptId(sources.tag_of(watch.span.script)?);
            let script = Script { id, ..sources.scripts().get(watch.span.script.0 as usize)?.clone() };
            (script, sources.rewritten(watch.span.script).cloned())
        };
        Probe::new(script, served, watch.clone()).await
    }

    /// The fewest recorded steps that have run a function.
    pub fn route_to(&self, function: FunctionId) -> Option<Vec<Step>> {
        self.driver.journal().route_to(function).map(<[Step]>::to_vec)
    }

    pub fn conditions(&self) -> Conditions {
        self.driver.options().conditions()
    }

    /// The viewport as a PNG image.
    pub async fn screenshot(&self) -> Result<Vec<u8>, StepError> {
        self.driver.screenshot().await
    }

    /// All that has been recorded so far. Records and texts are shared, not copied.
    pub fn recording(&self) -> Recording {
        self.driver.journal().recording()
    }

    /// What has counted as library code so far.
    pub fn libraries(&self) -> Vec<Library> {
        crate::intercept::libraries(self.driver.journal().scripts_of_the_page(), self.driver.options())
    }

    pub fn progress(&self) -> Progress {
        self.driver.journal().progress()
    }

    /// What each snapshot so far cost the page.
    pub fn snapshot_costs(&self) -> Vec<SnapshotCost> {
        self.driver.journal().costs().to_vec()
    }

    /// From the next clean start on, each snapshot is followed by a bare walk of its objects, to compare with.
    pub fn time_bare_walks(&mut self) {
        self.driver.journal().all.bare_walks.get_or_insert_default();
    }

    /// The pause for each snapshot that had a bare walk, and the time of that walk.
    pub fn pauses_beside_bare_walks(&self) -> Vec<(Duration, Duration)> {
        self.driver.journal().all.bare_walks.clone().unwrap_or_default()
    }

    /// Ends the browser and removes its profile, without blocking the caller's thread.
    ///
    /// The options' `secrets` are complete only after this.
    pub async fn close(self) {
        if let Some(tab) = self.driver.tab.as_ref().filter(|_| self.driver.is_sound()) {
            // A timer may have hung the page since its last step.
            let _ = tokio::time::timeout(LAST_CALL_TIMEOUT, tab.note_secrets()).await;
        }
        let _ = tokio::task::spawn_blocking(move || drop(self)).await;
    }
}
