//! Keeps the app running: it replaces a tab that has hung or crashed, and a browser that has died.

use std::sync::{Arc, MutexGuard};
use std::time::Duration;

use foreclick_model::Step;

use crate::browser::Browser;
use crate::intercept::Interceptor;
use crate::journal::{Journal, SharedJournal};
use crate::survey::Survey;
use crate::tab::{Shared, Tab};
use crate::{Error, Options, StepError};

/// How often, and how far apart, a page that offers nothing is looked at again.
const BOOT_CHECKS: u32 = 8;
const BOOT_CHECK_INTERVAL: Duration = Duration::from_millis(200);

pub struct Driver {
    shared: Shared,
    tab: Option<Tab>,
    browser: Browser,
    /// The page as the last step left it.
    survey: Survey,
    state: State,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    /// The journal's steps lead to the page as it is.
    Ready,
    /// The tab works, but a user's browser would have left the app.
    Strayed,
    /// A step or a load is under way, or failed, or was cancelled. Only a new tab is to be trusted.
    Unknown,
}

impl Driver {
    pub async fn launch(options: Options) -> Result<Self, Error> {
        let browser = Browser::launch(&options).await?;
        let journal = SharedJournal::new(&options.target);
        let interceptor = Interceptor::new(journal.clone(), &options);
        let shared = Shared { options: Arc::new(options), journal, interceptor };
        let mut driver =
            Self { shared, tab: None, browser, survey: Survey::default(), state: State::Unknown };
        driver.restart().await?;
        Ok(driver)
    }

    pub fn journal(&self) -> MutexGuard<'_, Journal> {
        self.shared.journal.lock()
    }

    pub fn survey(&self) -> &Survey {
        &self.survey
    }

    pub fn is_ready(&self) -> bool {
        self.state == State::Ready
    }

    /// Loads the target in a clean state.
    pub async fn restart(&mut self) -> Result<(), Error> {
        let is_sound = std::mem::replace(&mut self.state, State::Unknown) != State::Unknown;
        let tab = match self.tab.take().filter(|_| is_sound) {
            Some(tab) => tab,
            None => self.open_tab().await?,
        };
        let tab = self.tab.insert(tab);
        tab.start().await?;
        let has_scripts = !self.shared.journal.lock().sources.scripts().is_empty();
        self.survey = first_survey(tab, has_scripts).await.map_err(|error| Error::PageFailed {
            url: self.shared.options.target.clone(),
            reason: error.to_string(),
        })?;
        self.state = State::Ready;
        Ok(())
    }

    async fn open_tab(&mut self) -> Result<Tab, Error> {
        if let Ok(tab) = Tab::open(&self.browser.session, self.shared.clone()).await {
            return Ok(tab);
        }
        self.browser = Browser::launch(&self.shared.options).await?;
        Ok(Tab::open(&self.browser.session, self.shared.clone()).await?)
    }

    pub async fn perform(&mut self, step: &Step) -> Result<(), StepError> {
        let tab = self.tab.as_ref().filter(|_| self.is_ready()).ok_or(StepError::NeedsRestart)?;
        self.state = State::Unknown;
        let functions_run = || self.shared.journal.lock().progress().functions_run;
        let before = functions_run();
        let result = tab.perform(step).await;
        match result {
            Ok(()) | Err(StepError::Impossible) => {
                self.survey = tab.survey(functions_run() > before).await?;
                self.state = State::Ready;
            }
            Err(StepError::LeftApp) => self.state = State::Strayed,
            Err(_) => {}
        }
        result
    }

    pub async fn screenshot(&self) -> Result<Vec<u8>, StepError> {
        self.tab.as_ref().ok_or(StepError::NeedsRestart)?.screenshot().await
    }
}

/// Gives an app time to boot on what runs in real time: a worker, a socket or a database.
async fn first_survey(tab: &Tab, has_scripts: bool) -> Result<Survey, StepError> {
    let mut survey = tab.survey(false).await?;
    for _ in 0..BOOT_CHECKS {
        if !has_scripts || !survey.is_inert() {
            break;
        }
        tokio::time::sleep(BOOT_CHECK_INTERVAL).await;
        tab.settle(0, false).await?;
        survey = tab.survey(false).await?;
    }
    Ok(survey)
}
