//! Turns snapshots into units with initial abstract heaps.
//!
//! The snapshots of a page are replayed on one persistent heap, so a state costs what changed since the
//! one before. Each recorded call, and each callback that waits in an idle state, is an occurrence of a
//! unit. A unit keeps its most different occurrences apart, and joins the others.
//!
//! This crate does no I/O, and the same recording gives the same units in the same order, whether it is
//! taken in at once or in pieces.

mod builder;
mod call;
mod catalogue;
mod held;
mod label;
mod late_facts;
mod observed;
mod records;
mod replay;
mod select;
mod shape;
mod target_key;
mod waiting;

use foreclick_domain::{Realm, Start, Unit};
use foreclick_model::Recording;

pub use crate::builder::Builder;
pub use crate::observed::observed_calls;

/// The units whose callback ran, and then those whose callback only waited, each in order of appearance.
pub fn build(recording: &Recording, realm: &Realm) -> Vec<Unit> {
    build_states(recording, realm).units
}

/// All that the analyzer can start from.
#[derive(Default)]
pub struct States {
    pub units: Vec<Unit>,
    /// The page between two steps, by page load and then in order of time.
    pub idle: Vec<Start>,
    /// The idle states that were recorded on request.
    pub requested: Vec<Start>,
}

pub fn build_states(recording: &Recording, realm: &Realm) -> States {
    let mut builder = Builder::default();
    builder.catch_up(recording, realm);
    builder.into_states()
}
