//! What a tab is doing, as far as its events tell.

use std::collections::{HashMap, HashSet};

use chromiumoxide::cdp::browser_protocol::input::DragData;
use url::Url;

use crate::Error;

pub struct Status {
    /// The page whose origin the tab stays on: the target, or where on its host that redirects to.
    pub home: Url,
    /// How many documents the main frame has shown.
    pub documents: u64,
    pub phase: Phase,
    /// Why the last navigation did not lead to a page of the app.
    pub refusal: Option<Error>,
    /// The requests that the page waits for, with the address of each, without its query.
    pub requests: HashMap<String, String>,
    /// The ids of the requests for scripts that the page's workers have made.
    pub worker_requests: HashSet<String>,
    /// Addresses that have kept the page waiting too long, such as those of long polls.
    pub slow_addresses: HashSet<String>,
    /// What the user is dragging, once the browser has begun a drag and drop.
    pub dragged: Option<DragData>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    /// The page has asked for a navigation, which may never begin.
    Leaving,
    Loading,
    /// `DOMContentLoaded` has fired.
    Parsed,
    Loaded,
}

impl Status {
    pub fn new(home: Url) -> Self {
        Self {
            home,
            documents: 0,
            phase: Phase::Loaded,
            refusal: None,
            requests: HashMap::new(),
            worker_requests: HashSet::new(),
            slow_addresses: HashSet::new(),
            dragged: None,
        }
    }

    pub fn is_quiet(&self) -> bool {
        self.phase == Phase::Loaded && self.requests.is_empty()
    }
}
