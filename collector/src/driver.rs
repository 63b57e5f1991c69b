//! Keeps the app running: it replaces a tab that has hung or crashed, and a browser that has died.

use std::sync::Arc;
use std::time::Duration;

use foreclick_model::Step;

use crate::browser::{Browser, Gate};
use crate::intercept::Interceptor;
use crate::journal::{Journal, SharedJournal};
use crate::login::LoginKeeper;
use crate::survey::Survey;
use crate::tab::{Shared, Tab};
use crate::{Error, Lookout, Options, StepError};

pub struct Driver {
    shared: Shared,
    pub tab: Option<Tab>,
    browser: Browser,
    login_keeper: LoginKeeper,
    /// The page as the last step left it.
    survey: Survey,
    state: Readiness,
    /// Whether the next action must be recorded.
    insists: bool,
    /// How long the scan's first load took, once it is over.
    pub first_load: Option<Duration>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Readiness {
    /// The journal's steps lead to the page as it is.
    Ready,
    /// The tab works, but a user's browser would have left the app.
    Strayed,
    /// A step or a load is under way, or failed, or was cancelled. Only a new tab is to be trusted.
    Unknown,
}

impl Driver {
    /// Starts a browser with a blank tab.
    pub async fn launch(options: Options) -> Result<Self, Error> {
        options.access.tell(&options.secrets);
        let (journal, options) = (SharedJournal::new(&options.target), Arc::new(options));
        journal.lock().all.recording.is_static = options.is_static;
        options.spec.iter().for_each(|spec| journal.lock().add_spec(spec));
        if options.reset.is_some() {
            journal.lock().expect_drift();
        }
        let gate = Gate::new(Arc::clone(&options), journal.clone());
        let interceptor = Interceptor::new(journal.clone(), &options);
        let driver =
            Self::open(Shared { options, journal, interceptor, gate }, LoginKeeper::default(), None).await?;
        if let Some(tab) = &driver.tab {
            tab.check_selectors().await?;
        }
        Ok(driver)
    }

    /// Starts another browser with a blank tab, which adds to the same recording. A browser's gate could not tell
    /// which of its tabs a worker's request is from, and one that crashes would take the others along.
    pub fn another(&self) -> impl Future<Output = Result<Self, Error>> + use<> {
        let (journal, options) = (self.shared.journal.for_another_tab(), Arc::clone(&self.shared.options));
        let gate = Gate::new(Arc::clone(&options), journal.clone());
        let interceptor = self.shared.interceptor.for_another_tab(journal.clone(), &options);
        Self::open(Shared { options, journal, interceptor, gate }, self.login_keeper.clone(), self.first_load)
    }

    async fn open(
        shared: Shared,
        login_keeper: LoginKeeper,
        first_load: Option<Duration>,
    ) -> Result<Self, Error> {
        let browser = Browser::launch_guarded(&shared.options, shared.gate.clone()).await?;
        let (survey, state) = (Survey::default(), Readiness::Strayed);
        let mut driver =
            Self { shared, tab: None, browser, login_keeper, survey, state, insists: false, first_load };
        driver.tab = Some(driver.open_tab().await?);
        Ok(driver)
    }

    pub fn journal(&self) -> Journal<'_> {
        self.shared.journal.lock()
    }

    pub fn shared_journal(&self) -> SharedJournal {
        self.shared.journal.clone()
    }

    pub fn survey(&self) -> &Survey {
        &self.survey
    }

    pub fn is_ready(&self) -> bool {
        self.state == Readiness::Ready && !self.journal().is_replaying()
    }

    /// No further step is taken on the page as it is.
    pub fn abandon(&mut self) {
        if self.state == Readiness::Ready {
            self.state = Readiness::Strayed;
        }
    }

    /// Whether the page can be expected to answer.
    pub fn is_sound(&self) -> bool {
        self.state != Readiness::Unknown
    }

    pub fn options(&self) -> &Options {
        &self.shared.options
    }

    pub fn tab(&self) -> Result<&Tab, StepError> {
        self.tab.as_ref().ok_or(StepError::NeedsRestart)
    }

    /// Has the next action or start recorded, whatever the sampler's quotas say: the first entry of each
    /// callback gets a snapshot, and an idle one follows. They are marked as requested.
    pub fn insist(&mut self) {
        self.insists = true;
    }

    fn take_insistence(&mut self) -> bool {
        self.journal().tab.is_insisting = self.insists;
        std::mem::take(&mut self.insists)
    }

    /// Loads the target in a clean state.
    pub async fn restart(&mut self) -> Result<(), Error> {
        self.begin(&[]).await.map(drop)
    }

    /// Starts a witness in a clean state, and returns how many of its steps that took.
    ///
    /// If its first action is a [`Step::Navigate`], that address is opened in place of the target, under the
    /// assumptions before it.
    pub async fn begin(&mut self, steps: &[Step]) -> Result<usize, Error> {
        self.journal().end_replay();
        self.start(steps, &Lookout::default()).await
    }

    /// Like [`Self::begin`], but nothing is recorded until the next start.
    pub async fn begin_replay(
        &mut self,
        steps: &[Step],
        lookout: &Lookout,
        scrutiny: Option<crate::Scrutiny>,
    ) -> Result<usize, Error> {
        self.insists = false;
        self.journal().tab.scrutiny = scrutiny;
        if let Some(reset) = &self.shared.options.reset {
            reset.run().await?;
        }
        self.journal().begin_replay(lookout.probe.clone());
        self.start(steps, lookout).await
    }

    async fn start(&mut self, steps: &[Step], lookout: &Lookout) -> Result<usize, Error> {
        let opening = opening(steps);
        let insists = self.take_insistence();
        let is_sound = std::mem::replace(&mut self.state, Readiness::Unknown) != Readiness::Unknown;
        let tab = match self.tab.take().filter(|_| is_sound) {
            Some(tab) => tab,
            None => self.open_tab().await?,
        };
        let tab = self.tab.insert(tab);
        tab.first_load = self.first_load;
        tab.look_out(lookout).await?;
        let started = self.login_keeper.start(tab, opening, insists).await;
        self.first_load = tab.first_load;
        match &started {
            Err(Error::StepFailed(_)) => self.shared.journal.lock().note_drift("the login no longer works"),
            // The page was refused before it could run.
            Err(Error::ErrorStatus { .. } | Error::NotHtml { .. }) => self.state = Readiness::Strayed,
            _ => {}
        }
        self.survey = started?;
        self.state = Readiness::Ready;
        Ok(opening.len())
    }

    async fn open_tab(&mut self) -> Result<Tab, Error> {
        if let Ok(tab) = Tab::open(&self.browser.session, self.shared.clone()).await {
            return Ok(tab);
        }
        self.browser = Browser::launch_guarded(&self.shared.options, self.shared.gate.clone()).await?;
        Ok(Tab::open(&self.browser.session, self.shared.clone()).await?)
    }

    pub async fn perform(&mut self, step: &Step) -> Result<(), StepError> {
        let is_action = !matches!(step, Step::Assume { .. });
        let insists = is_action && self.take_insistence();
        let tab = self.tab.as_ref().filter(|_| self.is_ready()).ok_or(StepError::NeedsRestart)?;
        if !is_action {
            return tab.perform(step, false).await;
        }
        self.state = Readiness::Unknown;
        let functions_run = || self.shared.journal.lock().progress().functions_run;
        let (before, address) = (functions_run(), self.survey.address.clone());
        let result = tab.perform(step, insists).await;
        self.journal().tab.is_insisting &= result.is_ok();
        match result {
            Ok(()) | Err(StepError::Impossible) => {
                let Survey { can_go_back, can_go_forward, .. } = self.survey;
                self.survey = tab.survey(functions_run() > before).await?;
                // It is a guess, since an app may replace its entry. A step that has nowhere to go is impossible.
                (self.survey.can_go_back, self.survey.can_go_forward) = match step {
                    Step::Back => (can_go_back && result.is_ok(), can_go_forward || result.is_ok()),
                    Step::Forward => (true, false),
                    _ if self.survey.address != address => (true, false),
                    _ => (can_go_back, can_go_forward),
                };
                self.state = Readiness::Strayed;
                if self.login_keeper.notices_loss(tab, Some(&self.survey)) {
                    return Err(StepError::LoggedOut);
                }
                // A route may change with no request.
                let Options { bounds, target, .. } = &*self.shared.options;
                let has_moved = self.survey.address != address;
                if has_moved && self.survey.address.parse().is_ok_and(|url| !bounds.allows_page(&url, target))
                {
                    return Err(StepError::LeftApp);
                }
                self.state = Readiness::Ready;
            }
            Err(StepError::LeftApp) => {
                self.state = Readiness::Strayed;
                self.login_keeper.notices_loss(tab, None);
            }
            Err(_) => {}
        }
        result
    }

    /// Performs a step of a replay, after which the page is not surveyed.
    pub async fn perform_again(&mut self, step: &Step) -> Result<(), StepError> {
        let tab =
            self.tab.as_ref().filter(|_| self.state == Readiness::Ready).ok_or(StepError::NeedsRestart)?;
        self.state = Readiness::Unknown;
        let result = tab.perform(step, false).await;
        self.state = match result {
            Ok(()) | Err(StepError::Impossible) => Readiness::Ready,
            Err(StepError::LeftApp) => Readiness::Strayed,
            Err(_) => Readiness::Unknown,
        };
        result
    }

    pub async fn screenshot(&self) -> Result<Vec<u8>, StepError> {
        self.tab()?.screenshot().await
    }
}

/// The first steps of a witness, if they say which address to open.
fn opening(steps: &[Step]) -> &[Step] {
    match steps.iter().position(|step| !matches!(step, Step::Assume { .. })) {
        Some(first) if matches!(steps[first], Step::Navigate { .. }) => &steps[..=first],
        _ => &[],
    }
}
