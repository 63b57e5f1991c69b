//! Logs in, gives each clean start that login, and notices when it is lost.
//!
//! The login is played once. What it leaves in cookies and web storage is put back at each start. An app that keeps
//! its session anywhere else, such as in memory or IndexedDB, has the login played at each start instead.

mod signs;
mod state;

use std::fmt;

use foreclick_model::Step;

use self::signs::Signs;
pub use self::state::{StorageState, Store};
use crate::flow::{Player, Stage};
use crate::survey::Survey;
use crate::tab::Tab;
use crate::{Error, Secrets, StepError, UserFlow};

/// How a scan gets into the app. Any of them may be combined.
#[derive(Clone, Default)]
pub struct Access {
    pub login: Option<UserFlow>,
    pub storage_state: Option<StorageState>,
    /// Names and values, for each request to the target's origin.
    pub headers: Vec<(String, String)>,
}

impl fmt::Debug for Access {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Access")
    }
}

impl Access {
    pub fn is_given(&self) -> bool {
        self.login.is_some() || self.storage_state.is_some() || !self.headers.is_empty()
    }

    pub(crate) fn tell(&self, secrets: &Secrets) {
        self.storage_state.iter().for_each(|state| state.tell(secrets));
        for (name, value) in &self.headers {
            let pairs = value.split(';').filter_map(|pair| pair.trim().split_once('='));
            pairs
                .filter(|_| name.eq_ignore_ascii_case("cookie"))
                .for_each(|(_, value)| secrets.add_named("secret", value));
            secrets.add_named(name, value);
            if value.len() >= 8 {
                secrets.add(value);
            }
        }
    }
}

#[derive(Clone, Default)]
pub struct LoginKeeper {
    /// What the last login left, while it is thought to be good.
    saved: Option<StorageState>,
    /// Whether restoring it has ever worked. `None` until that has been tried.
    is_restorable: Option<bool>,
    signs: Signs,
}

/// The login, as it is played.
struct Entrance<'a> {
    tab: &'a Tab,
    signs: &'a mut Signs,
    has_typed: bool,
}

impl Stage for Entrance<'_> {
    fn tab(&self) -> Result<&Tab, StepError> {
        Ok(self.tab)
    }

    async fn perform(&mut self, step: &Step, _: bool) -> Result<(), StepError> {
        if matches!(step, Step::Input { .. }) && !std::mem::replace(&mut self.has_typed, true) {
            self.signs.form = self.tab.survey(false).await?.fields();
        } else if !self.has_typed
            && let Ok(survey) = self.tab.survey(false).await
            && survey.asks_for_a_password()
        {
            // The recording of a form that was filled in already has no typing.
            self.signs.form = survey.fields();
        }
        self.tab.perform(step, false).await
    }
}

impl LoginKeeper {
    /// Like [`Tab::start`], but logged in.
    pub async fn start(&mut self, tab: &mut Tab, opening: &[Step], insists: bool) -> Result<Survey, Error> {
        let Access { login, storage_state, .. } = tab.options().access.clone();
        let given = storage_state.unwrap_or_default();
        tab.set_logging_in(false);
        let Some(login) = login else { return tab.start(opening, insists, &given).await };
        if let Some(saved) = self.saved.take() {
            let started = tab.start(opening, insists, &saved).await;
            if !self.is_shut_out(tab, &started) {
                self.saved = Some(saved);
                return started;
            }
            tracing::debug!("the login is lost");
        }
        if self.is_restorable != Some(false) {
            let saved = self.log_in(tab, &login, &given).await?;
            if self.is_restorable.is_none() {
                self.is_restorable = Some(!saved.is_empty() && self.try_out(tab, &saved).await?);
            }
            if self.is_restorable == Some(true) {
                tab.set_logging_in(false);
                let started = tab.start(opening, insists, &saved).await;
                self.signs.is_refused(tab.take_answers());
                self.saved = Some(saved);
                return started;
            }
        }
        self.log_in(tab, &login, &given).await?;
        let failed = |tab: &Tab, error: StepError| Error::PageFailed {
            url: tab.options().target.clone(),
            reason: error.to_string(),
        };
        tab.end_login().await.map_err(|error| failed(tab, error))?;
        for step in opening {
            tab.perform(step, insists).await.map_err(|error| failed(tab, error))?;
        }
        tab.survey(false).await.map_err(|error| failed(tab, error))
    }

    /// Whether the login is lost after a step, which has left the page as `survey` if it has not left the app.
    pub fn notices_loss(&mut self, tab: &Tab, survey: Option<&Survey>) -> bool {
        let is_lost = tab.options().access.login.is_some()
            && (self.signs.is_refused(tab.take_answers())
                || survey.is_some_and(|it| self.signs.is_outside(it)));
        if is_lost {
            self.saved = None;
        }
        is_lost
    }

    fn is_shut_out(&mut self, tab: &Tab, started: &Result<Survey, Error>) -> bool {
        match started {
            Ok(survey) => {
                self.signs.is_refused(tab.take_answers())
                    || self.signs.is_outside(survey)
                    || tab.has_been_turned_away()
            }
            Err(error) => error.may_ask_for_a_login(),
        }
    }

    /// Whether the target opens with `saved` alone. It is not recorded, since it may show the login again.
    async fn try_out(&mut self, tab: &mut Tab, saved: &StorageState) -> Result<bool, Error> {
        let survey = tab.start(&[], false, saved).await?;
        let is_at_home =
            survey.address.parse().is_ok_and(|url: url::Url| url.host() == tab.options().target.host());
        let is_in = is_at_home && !self.signs.shows_form(&survey);
        // A page that looks the same to all tells nothing.
        self.signs.screen.take_if(|screen| is_in && *screen == survey.screen);
        Ok(is_in)
    }

    async fn log_in(
        &mut self,
        tab: &mut Tab,
        login: &UserFlow,
        given: &StorageState,
    ) -> Result<StorageState, Error> {
        tab.set_logging_in(true);
        let opening = Vec::from_iter(login.opening(&tab.options().target));
        self.signs.screen = Some(tab.start(&opening, false, given).await?.screen)
            .filter(|_| self.signs.screen.is_some() || self.is_restorable.is_none());
        let mut player = Player::new(login, Entrance { tab, signs: &mut self.signs, has_typed: false });
        player.play().await?;
        player
            .await_outcome(async |entrance| {
                Ok(!entrance.signs.shows_form(&entrance.tab.survey(false).await?))
            })
            .await?;
        let failed = |error: StepError| Error::PageFailed {
            url: tab.options().target.clone(),
            reason: error.to_string(),
        };
        tab.read_state().await.map_err(failed)
    }
}
