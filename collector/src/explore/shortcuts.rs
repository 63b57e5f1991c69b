//! Remembers which steps have led to which address, so that opening that address can stand in for them.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use foreclick_model::Step;

pub struct Shortcuts {
    /// By a hash of the steps, those that open the address which their last one has led to.
    openings: HashMap<u64, Vec<Step>>,
    /// The step that opens the target.
    start: Step,
}

/// A hash of the first step, of the first two, and so on.
fn hashes(steps: &[Step]) -> impl Iterator<Item = u64> {
    steps.iter().scan(DefaultHasher::new(), |hasher, step| {
        step.hash(hasher);
        Some(hasher.finish())
    })
}

impl Shortcuts {
    pub fn new(start: Step) -> Self {
        Self { openings: HashMap::new(), start }
    }

    pub fn add(&mut self, steps: &[Step], opening: Vec<Step>) {
        self.openings.extend(hashes(steps).last().map(|hash| (hash, opening)));
    }

    /// The steps from the last change of address on, if that is shorter. What the others did to the app is lost.
    fn shorten_plain(&self, steps: &[Step]) -> Option<Vec<Step>> {
        let arrivals =
            hashes(steps).enumerate().filter_map(|(at, hash)| Some((at, self.openings.get(&hash)?)));
        let (at, opening) = arrivals.last()?;
        (opening.len() <= at).then(|| [opening, &steps[at + 1..]].concat())
    }

    /// The same, but lasting assumptions are kept. The steps may also have been taken without those.
    pub fn shorten(&self, steps: &[Step]) -> Option<Vec<Step>> {
        let start = &self.start;
        let (lasting, plain): (Vec<_>, Vec<_>) = steps.iter().cloned().partition(Step::is_lasting);
        if lasting.is_empty() {
            return self.shorten_plain(steps);
        }
        let from_the_start = plain.strip_prefix(std::slice::from_ref(start));
        let mut short =
            [Some(steps), Some(&plain), from_the_start].into_iter().find_map(|it| self.shorten_plain(it?))?;
        short.retain(|step| !step.is_lasting());
        if !matches!(short.first(), Some(Step::Navigate { .. })) {
            short.insert(0, start.clone());
        }
        Some([lasting, short].concat()).filter(|short| short.len() < steps.len())
    }
}
