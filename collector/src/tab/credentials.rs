//! Reads and restores what a login leaves in the browser.

use serde_json::json;

use super::{Tab, Terms};
use crate::browser::CallError;
use crate::cdp::{self, Raw};
use crate::{Error, StepError, StorageState, runtime};

impl Tab {
    /// Adds them to the secrets too.
    pub async fn read_state(&self) -> Result<StorageState, StepError> {
        let mut reply =
            self.browser.call(Raw("Storage.getCookies", json!({ "browserContextId": self.context }))).await?;
        let cookies = serde_json::from_value(reply["cookies"].take()).unwrap_or_default();
        let state = StorageState { cookies, origins: vec![self.runtime("readStorages", json!([])).await?] };
        state.tell(&self.shared.options.secrets);
        Ok(state)
    }

    /// Tokens may be renewed at any time.
    pub async fn note_secrets(&self) {
        if !self.shared.options.secrets.is_empty() || self.shared.options.access.is_given() {
            let _ = self.read_state().await;
            let journal = self.shared.journal.lock();
            self.shared.options.secrets.spare_words_of(journal.all.sources.own_words());
        }
    }

    pub(super) async fn set_cookies(&self, state: &StorageState) -> Result<(), Error> {
        if state.cookies.is_empty() {
            return Ok(());
        }
        let parameters = json!({ "browserContextId": self.context, "cookies": state.cookie_parameters() });
        match self.browser.call(Raw("Storage.setCookies", parameters)).await {
            Err(CallError::Refused(reason)) => Err(Error::BadCookie { reason }),
            other => Ok(other.map(drop)?),
        }
    }

    /// From here on the current document is recorded, and the limits of the scan hold in it.
    pub async fn end_login(&mut self) -> Result<(), StepError> {
        self.set_logging_in(false);
        self.install_runtime(Terms::default(), &StorageState::default()).await?;
        if self.shared.options.bounds.read_only {
            self.session.call(cdp::runtime::Evaluate::new(runtime::socket_muter())).await?;
        }
        self.take_answers();
        Ok(self.runtime::<bool>("resume", json!([])).await.map(drop)?)
    }

    pub fn set_logging_in(&self, is_logging_in: bool) {
        self.shared.gate.set_logging_in(is_logging_in);
        self.shared.journal.lock().tab.is_off_record = is_logging_in;
    }

    /// The address and status of each reply to a script since the last call.
    pub fn take_answers(&self) -> Vec<(String, u16)> {
        let mut answers = Vec::new();
        self.status.send_modify(|status| answers = std::mem::take(&mut status.answers));
        answers
    }

    /// Whether the app has tried to leave for another origin, as one does that logs in there.
    pub fn has_been_turned_away(&self) -> bool {
        self.status.borrow().refusal.as_ref().is_some_and(Error::may_ask_for_a_login)
    }
}
