//! Turns snapshots into units with initial abstract heaps.
//!
//! The snapshots of a page are replayed on one persistent heap, so a state costs what changed since the
//! one before. Each recorded call, and each callback that waits in an idle state, is an occurrence of a
//! unit. A unit keeps its most different occurrences apart, and joins the others.
//!
//! This crate does no I/O, and the same recording gives the same units in the same order.

mod call;
mod catalogue;
mod label;
mod observed;
mod place;
mod records;
mod replay;
mod select;
mod shape;
mod waiting;

use std::rc::Rc;

use foreclick_domain::{Realm, Start, Unit};
use foreclick_model::Recording;

pub use crate::observed::observed_calls;

use crate::catalogue::{Catalogue, State};
use crate::replay::Replay;
use crate::select::Selector;

/// The units whose callback ran, and then those whose callback only waited, each in order of appearance.
pub fn build(recording: &Recording, realm: &Realm) -> Vec<Unit> {
    build_states(recording, realm).units
}

/// All that the analyzer can start from.
#[derive(Default)]
pub struct States {
    pub units: Vec<Unit>,
    /// The page between two steps, in order of time.
    pub idle: Vec<Start>,
    /// The idle states that were recorded on request.
    pub requested: Vec<Start>,
}

pub fn build_states(recording: &Recording, realm: &Realm) -> States {
    let mut states = States::default();
    let mut replay = Replay::new(recording, realm);
    let mut catalogue = Catalogue::default();
    for (load, page) in recording.pages.iter().enumerate() {
        replay.begin_page();
        for (moment, snapshot) in page.snapshots.iter().enumerate() {
            replay.apply(snapshot);
            let steps = &page.steps[..snapshot.steps_begun.min(page.steps.len())];
            let state = Rc::new(State::new(load, moment, replay.heap().clone(), steps, snapshot.requested));
            let sightings = match &snapshot.entry {
                Some(entry) => call::recorded(&mut replay, entry).into_iter().collect(),
                None if snapshot.exit.is_some() => Vec::new(),
                None => {
                    let start = Start { heap: state.heap.clone(), steps: state.steps.clone() };
                    if snapshot.requested { &mut states.requested } else { &mut states.idle }.push(start);
                    waiting::callbacks(&mut replay, snapshot)
                }
            };
            for sighting in sightings {
                catalogue.add(sighting, &state);
            }
        }
    }
    let mut selector = Selector::new(recording, realm);
    States {
        units: catalogue.into_groups().into_iter().map(|group| selector.unit(group)).collect(),
        ..states
    }
}
