//! Asks the server for the pages that are still to be visited, so that no tab waits while it compiles one.
//!
//! It does not wait to see whether the server is slow: the first visit alone can take a third of a scan.

use std::collections::HashSet;
use std::sync::Arc;

use tokio::sync::watch;
use tokio::task::JoinHandle;
use url::Url;

use crate::intercept::Fetcher;

#[derive(Default)]
pub struct Prefetcher {
    /// The pages that the server has answered for, or has been given up on for.
    answered: watch::Sender<HashSet<Url>>,
    round: Option<JoinHandle<()>>,
}

impl Prefetcher {
    /// Whether a tab can go there without a long wait, as far as that can be helped. Before any round, all count as ready.
    pub fn is_ready(&self, url: &Url) -> bool {
        self.round.is_none() || self.answered.borrow().contains(url)
    }

    /// Asks for one page after the other, unless an earlier round is still under way.
    pub fn announce<'a>(&mut self, urls: impl Iterator<Item = &'a Url>, fetcher: Arc<Fetcher>) {
        if self.round.as_ref().is_some_and(|round| !round.is_finished()) {
            return;
        }
        let urls = Vec::from_iter(urls.filter(|url| !self.answered.borrow().contains(url)).cloned());
        let answered = self.answered.clone();
        self.round = Some(tokio::spawn(async move {
            for url in urls {
                // The visit will tell what the answer is.
                let _ = fetcher.fetch(&url).await;
                answered.send_modify(|answered| _ = answered.insert(url));
            }
        }));
    }
}

impl Drop for Prefetcher {
    fn drop(&mut self) {
        self.round.iter().for_each(JoinHandle::abort);
    }
}
