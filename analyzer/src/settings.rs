//! What the user has asked the analysis to look for.

use std::sync::Arc;

use foreclick_interpreter::{BusRole, Declared, Policy};
use foreclick_replies::Schema;

use crate::events::jquery;

#[derive(Clone, Debug)]
pub struct Settings {
    /// Whether to look for `dom-xss` and `secret-leak`.
    pub follows_flows: bool,
    /// Whether to build the event graph, which the rules about what never happens need.
    pub follows_events: bool,
    /// By how many call sites the calls of a function are told apart. Without a limit, no two are merged.
    pub context_depth: Option<usize>,
    /// Functions by the name that calls give them, or by its end after a dot.
    pub declared: Vec<(String, Declared)>,
    /// They say how the server's replies may differ.
    pub schemas: Vec<Arc<Schema>>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            follows_flows: true,
            follows_events: true,
            context_depth: None,
            declared: Vec::new(),
            schemas: Vec::new(),
        }
    }
}

impl Settings {
    pub(crate) fn policy(&self) -> Policy {
        let mut policy = Policy::default();
        (policy.follows_flows, policy.context_depth) = (self.follows_flows, self.context_depth);
        policy.declared.clone_from(&self.declared);
        if self.follows_events {
            policy.is_watched = Some(jquery::may_be_called);
        }
        policy
    }
}

/// Which states of the event loop are kept apart (Madsen, Tip and Lhoták, 2015).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Sensitivity {
    /// None.
    Baseline,
    /// Those after different sets of events.
    Event,
    /// Those with different sets of listeners and pending callbacks.
    #[default]
    Listener,
}

#[derive(Clone, Debug, Default)]
pub struct LoopSettings {
    pub sensitivity: Sensitivity,
    /// Whether `uninitialized-read` counts infeasible orders of handlers too, as plain IFDS does.
    pub keeps_infeasible_paths: bool,
    /// The calls of an app's own bus, by the name that calls give them, or by its end after a dot.
    pub bus: Vec<(String, BusRole)>,
}
