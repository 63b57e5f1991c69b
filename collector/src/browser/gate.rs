//! The last stop of each request before the network, from whichever page, frame or worker it comes.

use std::collections::HashSet;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use url::Url;

use super::Session;
use crate::Options;
use crate::bounds::{LOGOUT_PATTERNS, Objection};
use crate::cdp::{BrowserContextId, ErrorReason, HeaderEntry, RequestPattern, fetch};
use crate::intercept::Paused;
use crate::journal::SharedJournal;

#[derive(Clone)]
pub struct Gate {
    options: Arc<Options>,
    journal: SharedJournal,
    is_logging_in: Arc<AtomicBool>,
    contexts: Arc<Mutex<HashSet<BrowserContextId>>>,
}

impl Gate {
    pub fn new(options: Arc<Options>, journal: SharedJournal) -> Self {
        Self { options, journal, is_logging_in: Arc::default(), contexts: Arc::default() }
    }

    pub fn add_context(&self, context: BrowserContextId) {
        self.contexts.lock().unwrap_or_else(PoisonError::into_inner).insert(context);
    }

    /// A browser that runs elsewhere may have other people's pages.
    pub(super) fn owns(&self, context: &BrowserContextId) -> bool {
        self.contexts.lock().unwrap_or_else(PoisonError::into_inner).contains(context)
    }

    /// Such a browser was not started with the flags that keep it offline.
    fn keeps_offline(&self) -> bool {
        self.options.offline && self.options.browser_url.is_some()
    }

    /// A login may write, and may pass through other origins.
    pub fn is_logging_in(&self) -> bool {
        self.is_logging_in.load(Ordering::SeqCst)
    }

    pub fn set_logging_in(&self, is_logging_in: bool) {
        self.is_logging_in.store(is_logging_in, Ordering::SeqCst);
    }

    /// What the browser must pause, if anything.
    pub(super) fn enable(&self) -> Option<fetch::Enable> {
        let Options { bounds, access, .. } = &*self.options;
        let sees_all = self.keeps_offline()
            || bounds.read_only
            || !bounds.exclude.is_empty()
            || !access.headers.is_empty();
        let addresses = match (sees_all, bounds.allow_logout) {
            (true, _) => &["*"],
            (false, false) => LOGOUT_PATTERNS,
            (false, true) => return None,
        };
        let pattern = |address: &&str| RequestPattern {
            url_pattern: Some((*address).into()),
            ..RequestPattern::default()
        };
        Some(fetch::Enable { patterns: Some(addresses.iter().map(pattern).collect()) })
    }

    /// Notes it in the journal if there is one.
    pub fn objection(&self, paused: &Paused, url: &Url) -> Option<Objection> {
        let Options { bounds, target, .. } = &*self.options;
        let objection = bounds.objection(paused.request.effective_method(), url, &paused.resource_type)?;
        let is_target =
            objection != Objection::Writes && url.as_str() == &target[..url::Position::AfterQuery];
        if is_target || (objection != Objection::Filtered && self.is_logging_in()) {
            return None;
        }
        let is_for_a_script = matches!(paused.resource_type.as_str(), "XHR" | "Fetch");
        self.journal.lock().add_refusal(url, objection, is_for_a_script);
        Some(objection)
    }

    pub(super) fn judge(&self, browser: &Session, paused: Paused) {
        let url = Url::parse(&paused.request.url).ok().filter(|url| {
            (!self.keeps_offline() || super::is_loopback(url)) && self.objection(&paused, url).is_none()
        });
        let Some(url) = url else {
            // An aborted navigation leaves the current document in place.
            let reason =
                if paused.resource_type == "Document" { ErrorReason::Aborted } else { ErrorReason::Failed };
            return browser.post(fetch::FailRequest::new(paused.request_id, reason));
        };
        // Changed headers hold for one hop of a redirect only.
        let added = &self.options.access.headers;
        let headers = (!added.is_empty() && url.origin() == self.options.target.origin()).then(|| {
            let own = paused.request.headers.iter().filter_map(|(name, value)| Some((name, value.as_str()?)));
            let kept =
                own.filter(|(name, _)| !added.iter().any(|(other, _)| other.eq_ignore_ascii_case(name)));
            let added = added.iter().map(|(name, value)| (name, value.as_str()));
            kept.chain(added).map(|(name, value)| HeaderEntry::new(name, value)).collect()
        });
        browser.post(fetch::ContinueRequest { headers, ..fetch::ContinueRequest::new(paused.request_id) });
    }
}
