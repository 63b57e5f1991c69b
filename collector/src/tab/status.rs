//! What a tab is doing, as far as its events tell.

use std::collections::{HashMap, HashSet};

use url::Url;

use super::assumptions::{Assumptions, Pauses, Surroundings};
use super::requests::Interference;
use crate::Error;

pub struct Status {
    /// The page whose origin the tab stays on: the target, or where on its host that redirects to.
    pub home: Url,
    /// How many documents the main frame has shown.
    pub documents: u64,
    /// How often it has changed its address within a document.
    pub moves: u64,
    pub phase: Phase,
    /// Why the last navigation did not lead to a page of the app.
    pub refusal: Option<Error>,
    /// The requests that the page waits for, with the address of each, without its query.
    pub requests: HashMap<String, String>,
    /// The ids of the requests for scripts that the page's workers have made.
    pub worker_requests: HashSet<String>,
    /// Addresses that have kept the page waiting too long, such as those of long polls.
    pub slow_addresses: HashSet<String>,
    /// The requests that have done so, and are still under way.
    pub overdue: HashMap<String, String>,
    /// Slow addresses without which the app shows nothing.
    needed_addresses: HashSet<String>,
    /// With a login: the address and status of each reply to a script, since they were last looked at.
    pub answers: Vec<(String, u16)>,
    /// Set until the app has booted.
    pub is_starting: bool,
    /// What the user is dragging, once the browser has begun a drag and drop.
    pub dragged: Option<serde_json::Value>,
    pub assumptions: Assumptions,
    pub interference: Interference,
    pub pauses: Pauses,
    /// Those that the browser has been told of.
    pub surroundings: Surroundings,
    /// Whether the main frame waits for the server to send a document.
    pub awaits_document: bool,
    /// How many scripts have arrived. A page that is still getting its code has not hung.
    pub scripts: u64,
    /// How many of them arrived once their document had been parsed.
    pub late_scripts: u64,
    /// The path of the page that the explorer is going to. Its requests get as much time as a page does.
    pub destination: Option<String>,
    /// What has gone wrong with the requests of the last start.
    pub failures: Vec<Failure>,
    /// Where a page that hangs was each time that it was paused, the innermost frame first.
    pub paused_stacks: Vec<Vec<foreclick_model::Span>>,
    /// Set from an action whose request is assumed to fail until the next: how much of the page's time has passed.
    pub since_the_failure: Option<u32>,
}

/// A request of a start that came to nothing.
#[derive(Clone, Debug)]
pub enum Failure {
    Script(String),
    Unauthorized,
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
            moves: 0,
            phase: Phase::Loaded,
            refusal: None,
            requests: HashMap::new(),
            worker_requests: HashSet::new(),
            slow_addresses: HashSet::new(),
            overdue: HashMap::new(),
            needed_addresses: HashSet::new(),
            answers: Vec::new(),
            is_starting: false,
            dragged: None,
            assumptions: Assumptions::default(),
            interference: Interference::default(),
            pauses: Pauses::default(),
            surroundings: Surroundings::default(),
            awaits_document: false,
            scripts: 0,
            late_scripts: 0,
            destination: None,
            failures: Vec::new(),
            paused_stacks: Vec::new(),
            since_the_failure: None,
        }
    }

    pub fn is_quiet(&self) -> bool {
        let waits_in_vain = self.phase == Phase::Parsed && self.interference.holds_a_script();
        (self.phase == Phase::Loaded || waits_in_vain) && !self.awaits_reply()
    }

    pub fn awaits_reply(&self) -> bool {
        self.requests.keys().any(|id| !self.interference.is_held(id))
    }

    /// Stops waiting for the requests that are under way, and for later ones to their addresses.
    pub fn give_up_on_requests(&mut self) {
        self.overdue.extend(self.requests.extract_if(|id, _| !self.interference.is_held(id)));
        self.slow_addresses.extend(self.overdue.values().cloned());
        self.needed_addresses.retain(|address| !self.slow_addresses.contains(address));
    }

    /// From now on, gives as much time as a page gets to those of the requests that have since been answered.
    pub fn await_patiently(&mut self, once_overdue: &HashMap<String, String>) {
        for (_, address) in once_overdue.iter().filter(|(id, _)| !self.overdue.contains_key(*id)) {
            self.slow_addresses.remove(address);
            self.needed_addresses.insert(address.clone());
        }
    }

    pub fn is_patient(&self) -> bool {
        let is_for_the_destination = |address: &str| {
            let path = Url::parse(address).map(|url| url.path().to_owned()).unwrap_or_default();
            self.destination
                .as_ref()
                .is_some_and(|page| *page == path || path.starts_with(&format!("{page}/")))
        };
        self.requests.values().any(|it| self.needed_addresses.contains(it) || is_for_the_destination(it))
    }

    pub fn expect(&mut self, id: String, address: &str) {
        if !self.slow_addresses.contains(address) {
            self.requests.insert(id, address.to_owned());
        }
    }

    /// A development server may take long to compile a script, and the page is of no use without it.
    pub fn expect_patiently(&mut self, id: String, address: &str) {
        if !self.slow_addresses.contains(address) {
            self.needed_addresses.insert(address.to_owned());
        }
        self.expect(id, address);
    }

    pub fn finish(&mut self, id: &str) {
        self.requests.remove(id);
        self.overdue.remove(id);
    }
}
