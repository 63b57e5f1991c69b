//! Remembers which steps have led to which address, so that opening that address can stand in for them.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use foreclick_model::Step;

#[derive(Default)]
pub struct Shortcuts {
    /// By a hash of the steps, those that open the address which their last one has led to.
    openings: HashMap<u64, Vec<Step>>,
}

/// A hash of the first step, of the first two, and so on.
fn hashes(steps: &[Step]) -> impl Iterator<Item = u64> {
    steps.iter().scan(DefaultHasher::new(), |hasher, step| {
        step.hash(hasher);
        Some(hasher.finish())
    })
}

impl Shortcuts {
    pub fn add(&mut self, steps: &[Step], opening: Vec<Step>) {
        self.openings.extend(hashes(steps).last().map(|hash| (hash, opening)));
    }

    /// The steps from the last change of address on, if that is shorter. What the others did to the app is lost.
    pub fn shorten(&self, steps: &[Step]) -> Option<Vec<Step>> {
        let arrivals =
            hashes(steps).enumerate().filter_map(|(at, hash)| Some((at, self.openings.get(&hash)?)));
        let (at, opening) = arrivals.last()?;
        (opening.len() <= at).then(|| [opening, &steps[at + 1..]].concat())
    }
}
