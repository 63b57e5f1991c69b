//! What several rules have in common.

pub mod event_calls;
pub mod flow;
pub mod node_events;
pub mod watch;
