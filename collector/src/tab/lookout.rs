//! What a replay asks of a tab, beside steps.

use foreclick_model::{ControlName, Rule, Selector};
use serde_json::json;

use super::Tab;
use crate::browser::CallError;
use crate::cdp::{self, debugger, network};
use crate::{Error, Lookout, Presence, StepError};

impl Tab {
    /// Sets the tab up for the documents from the next start on.
    pub async fn look_out(&mut self, lookout: &Lookout) -> Result<(), CallError> {
        let limit = self.shared.options.hang_timeout;
        // The page's cache holds scripts in the form in which they were served. Turning it off empties it.
        if self.lookout.probe.is_some() || lookout.probe.is_some() {
            self.session.call_within(limit, network::SetCacheDisabled::new(true)).await?;
            self.session.post(network::SetCacheDisabled::new(lookout.probe.is_some()));
        }
        let needs_debugger = lookout.caught_errors || self.traces(Rule::EndlessLoop);
        match (std::mem::replace(&mut self.has_debugger, needs_debugger), needs_debugger) {
            (_, true) => {
                self.session.call_within(limit, debugger::Enable::new()).await?;
                // The runtime has no address, and catches much.
                let skip = debugger::SetBlackboxPatterns {
                    skip_anonymous: Some(true),
                    ..debugger::SetBlackboxPatterns::new([])
                };
                self.session.post(skip);
                let pause =
                    debugger::SetPauseOnExceptions::new(if lookout.caught_errors { "all" } else { "none" });
                self.session.call_within(limit, pause).await?;
            }
            (true, false) => _ = self.session.call_within(limit, debugger::Disable::new()).await?,
            _ => {}
        }
        self.lookout = lookout.clone();
        Ok(())
    }

    /// The blank tab has no runtime yet.
    pub async fn check_selectors(&self) -> Result<(), Error> {
        let options = &self.shared.options;
        let awaited = options
            .wait_for
            .iter()
            .flat_map(|it| it.split(Selector::INTO_FRAME))
            .flat_map(|it| it.split(" >>> "));
        for selector in options.bounds.skip.iter().map(String::as_str).chain(awaited) {
            let test =
                cdp::runtime::Evaluate::new(format!("void document.querySelector({})", json!(selector)));
            if self.session.call(test).await?.exception_details.is_some() {
                return Err(Error::BadSelector { selector: selector.to_owned() });
            }
        }
        Ok(())
    }

    /// In how many milliseconds each pending timer is due, and each running animation ends.
    pub async fn pending_delays(&self) -> Result<Vec<f64>, StepError> {
        Ok(self.runtime("pendingDelays", json!([])).await?)
    }

    /// The visible text of the page, its frames and its fields.
    pub async fn shown_text(&self) -> Result<String, StepError> {
        Ok(self.runtime("shownText", json!([])).await?)
    }

    pub async fn has_garbled_output(&self) -> Result<bool, StepError> {
        Ok(self.runtime("hasGarbledOutput", json!([])).await?)
    }

    pub async fn name_of(&self, target: &Selector) -> Result<Option<ControlName>, StepError> {
        Ok(self.runtime("nameOf", json!([target])).await?)
    }

    pub async fn presence(&self, target: &Selector) -> Result<Presence, StepError> {
        Ok(self.runtime("presence", json!([target])).await?)
    }
}
