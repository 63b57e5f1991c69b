//! Lets the page's time pass, and holds it while the page waits for the network.

use std::time::Duration;

use serde_json::json;
use url::Url;

use super::Tab;
use super::status::{Phase, Status};
use crate::StepError;
use crate::browser::CallError;

/// How long a navigation that the page has asked for may take to begin.
const LEAVING_TIMEOUT: Duration = Duration::from_millis(500);
/// How long a parsed document may wait for its images and frames.
const SUBRESOURCE_TIMEOUT: Duration = Duration::from_secs(10);
/// How long the page's time stands still for a request.
const REQUEST_TIMEOUT: Duration = Duration::from_secs(5);
/// How many requests or navigations, one after the other, a step waits for once its time is up.
const MOST_FOLLOW_UPS: u32 = 10;
/// A page that goes through more documents in one step reloads without end. Browsers follow as many redirects.
const MOST_DOCUMENTS: u64 = 20;

/// A script that was loaded on demand is compiled off the page's thread, and may then ask for more. The network is
/// quiet for about this long in between.
const LULL: Duration = Duration::from_millis(30);
const MOST_LULLS: u32 = 100;

impl Tab {
    /// Waits until no document is loading and no request is under way, or gives up on the slow ones.
    async fn wait_for_network(&self) -> Result<(), StepError> {
        let is_past = |phase| move |status: &Status| status.phase != phase;
        if !self.wait_until(LEAVING_TIMEOUT, is_past(Phase::Leaving)).await {
            self.status.send_modify(|status| status.phase = Phase::Loaded);
        }
        let last_document = self.status.borrow().documents + MOST_DOCUMENTS;
        let is_over = |status: &Status| status.phase != Phase::Loading || status.documents > last_document;
        if !self.wait_until(self.load_timeout(), is_over).await {
            return Err(StepError::Hung);
        }
        let has_loaded =
            |status: &Status| status.phase != Phase::Parsed || status.interference.holds_a_script();
        if !self.wait_until(SUBRESOURCE_TIMEOUT, has_loaded).await {
            self.shared.journal.lock().incomplete("a page never finished loading, and was used as it was");
            self.status.send_modify(|status| status.phase = Phase::Loaded);
        }
        let limit = if self.status.borrow().is_patient() { self.load_timeout() } else { REQUEST_TIMEOUT };
        if !self.wait_until(limit, |status| !status.awaits_reply()).await {
            self.status.send_modify(Status::give_up_on_requests);
            let overdue = self
                .status
                .borrow()
                .overdue
                .values()
                .filter_map(|it| Url::parse(it).ok())
                .collect::<Vec<_>>();
            for url in overdue {
                let message = format!(
                    "a request for {} was not answered in time, and the page went on without it",
                    url.path()
                );
                let mut journal = self.shared.journal.lock();
                journal.incomplete(message);
                journal.count_cut_off(url.as_str());
            }
        }
        Ok(())
    }

    /// Lets `duration` milliseconds of the page's time pass. Requests and navigations take none of it.
    ///
    /// With `render` it first waits for a frame, which is when the browser sends events such as `scroll`.
    pub async fn settle(&self, mut duration: u32, mut render: bool) -> Result<(), StepError> {
        let mut follow_ups = 0;
        let mut documents = self.status.borrow().documents;
        let first_document = documents;
        let (mut scripts, mut lulls) = (self.status.borrow().late_scripts, 0);
        while follow_ups <= MOST_FOLLOW_UPS {
            self.wait_for_network().await?;
            let now = self.status.borrow().documents;
            if now - first_document > MOST_DOCUMENTS {
                return Err(StepError::Restless);
            }
            render |= std::mem::replace(&mut documents, now) != now;
            match self.runtime::<f64>("advance", json!([duration, render])).await {
                Ok(left) => (duration, render) = ((left as u32).min(duration.saturating_sub(1)), false),
                // The document has gone, and the next round waits for its successor.
                Err(CallError::Refused(_)) if follow_ups < MOST_FOLLOW_UPS => {
                    follow_ups += 1;
                    continue;
                }
                Err(error) => return Err(error.into()),
            }
            let arrived = self.status.borrow().late_scripts;
            if std::mem::replace(&mut scripts, arrived) != arrived && lulls < MOST_LULLS {
                lulls += 1;
                self.wait_until(LULL, |status| !status.is_quiet()).await;
                continue;
            }
            let status = self.status.borrow();
            if duration == 0 && status.is_quiet() && status.documents == documents {
                break;
            }
            follow_ups += u32::from(duration == 0);
        }
        Ok(())
    }
}
