//! The small pictures that a scan takes for the dashboard. Each is a JPEG image of the viewport.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::Step;

/// By the names that the functions below give.
pub type Pictures = BTreeMap<String, Arc<[u8]>>;

/// The name of the picture of a route.
pub fn picture_of_route(route: &str) -> String {
    format!("route {route}")
}

/// The name of the picture of the page after the first `done` of these steps. A later scan that has the same steps
/// has the same name for it.
pub fn picture_of_step(steps: &[Step], done: usize) -> String {
    format!("after {done} of {}", Vec::from_iter(steps.iter().map(Step::sentence)).join(", "))
}
