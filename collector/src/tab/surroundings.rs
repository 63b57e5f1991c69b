//! Tells the browser what the assumptions in force need of it.

use serde_json::json;

use super::Tab;
use super::assumptions::Pauses;
use crate::browser::CallError;
use crate::cdp::{self, emulation, network};
use crate::intercept;

pub const USUAL_LOCALE: &str = "en-US";
pub const USUAL_TIME_ZONE: &str = "UTC";

impl Tab {
    /// Until the next clean start, what has been paused stays so, since a request may be on its way.
    pub(super) async fn apply_assumptions(&self, is_a_start: bool) -> Result<(), CallError> {
        let (mut pauses, wanted, paused, current) = {
            let status = self.status.borrow();
            let assumptions = &status.assumptions;
            (
                assumptions.pauses(),
                assumptions.surroundings(),
                status.pauses.clone(),
                status.surroundings.clone(),
            )
        };
        if !is_a_start {
            pauses.scripts.retain(|script| !paused.scripts.contains(script));
            pauses = Pauses {
                requests: pauses.requests || paused.requests,
                scripts: [&paused.scripts[..], &pauses.scripts].concat(),
            };
        }
        // What comes from the page's cache is not paused. Turning that off empties it.
        if !pauses.scripts.is_empty() && (is_a_start || pauses.scripts != paused.scripts) {
            self.session.call(network::SetCacheDisabled::new(true)).await?;
            self.session.post(network::SetCacheDisabled::new(self.lookout.probe.is_some()));
        }
        if pauses != paused {
            // What a service worker answers would not be paused.
            self.session.post(network::SetBypassServiceWorker::new(pauses.requests));
            self.session.call(intercept::enable(pauses.requests, &pauses.scripts)).await?;
        }
        if wanted.time_zone != current.time_zone {
            let name = wanted.time_zone.as_deref().unwrap_or(USUAL_TIME_ZONE);
            self.session.call(emulation::SetTimezoneOverride::new(name)).await?;
        }
        if wanted.locale != current.locale {
            let tag = wanted.locale.as_deref().unwrap_or(USUAL_LOCALE);
            self.session.call(emulation::SetLocaleOverride::new(tag)).await?;
        }
        for (setting, names, others) in [("denied", &wanted, &current), ("prompt", &current, &wanted)] {
            for name in names.denied.iter().filter(|name| !others.denied.contains(name)) {
                let set = cdp::browser::SetPermission::new(json!({ "name": name }), setting);
                self.browser
                    .call(cdp::browser::SetPermission {
                        browser_context_id: Some(self.context.clone()),
                        ..set
                    })
                    .await?;
            }
        }
        self.status.send_modify(|status| (status.pauses, status.surroundings) = (pauses, wanted));
        Ok(())
    }
}
