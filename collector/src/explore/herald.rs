//! Asks a slow server for the pages that are still to be visited, so that no tab waits while it compiles one.

use std::collections::HashSet;
use std::sync::Arc;
use std::time::Duration;

use tokio::sync::watch;
use tokio::task::JoinHandle;
use url::Url;

use crate::intercept::Courier;

/// A first visit that takes longer has waited for the server.
const SLOW_VISIT: Duration = Duration::from_secs(2);

/// It does nothing until a visit has been slow.
#[derive(Default)]
pub struct Herald {
    is_needed: bool,
    /// The pages that the server has answered for, or has been given up on for.
    answered: watch::Sender<HashSet<Url>>,
    round: Option<JoinHandle<()>>,
}

impl Herald {
    pub fn note_visit(&mut self, took: Duration) {
        self.is_needed |= took > SLOW_VISIT;
    }

    /// Whether a tab can go there without a long wait, as far as that can be helped.
    pub fn is_ready(&self, url: &Url) -> bool {
        !self.is_needed || self.answered.borrow().contains(url)
    }

    /// Asks for one page after the other, unless an earlier round is still under way.
    pub fn announce<'a>(&mut self, urls: impl Iterator<Item = &'a Url>, courier: Arc<Courier>) {
        if !self.is_needed || self.round.as_ref().is_some_and(|round| !round.is_finished()) {
            return;
        }
        let urls = Vec::from_iter(urls.filter(|url| !self.is_ready(url)).cloned());
        let answered = self.answered.clone();
        self.round = Some(tokio::spawn(async move {
            for url in urls {
                // The visit will tell what the answer is.
                let _ = courier.fetch(&url).await;
                answered.send_modify(|answered| _ = answered.insert(url));
            }
        }));
    }
}

impl Drop for Herald {
    fn drop(&mut self) {
        self.round.iter().for_each(JoinHandle::abort);
    }
}
