//! How new a state is: the size of the smallest set of its facts that no earlier state had together.
//!
//! This is the width of Lipovetzky and Geffner's planners. Most bugs need two or three facts to meet, however many
//! events it takes to set them up, and there are only polynomially many such sets.

use foreclick_domain::mix;
use rustc_hash::{FxHashMap, FxHashSet};

use super::outline::Outline;

/// A place's later values are all alike, or a counter would be new for ever.
const VALUES_OF_A_PLACE: usize = 3;
/// Only the places that changed first take part in pairs, and in triples.
const PLACES_IN_PAIRS: usize = 96;
const PLACES_IN_TRIPLES: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Newness {
    Fact,
    Pair,
    Triple,
    /// Only all of it together.
    Whole,
}

/// The states that were reached from one recorded state.
#[derive(Default)]
pub struct Novelty {
    /// Each with whether another site has had a part in it. A user's own way there is new all the same.
    identities: FxHashSet<(u64, bool)>,
    /// Each place that has ever changed: its number, and its first values.
    places: FxHashMap<u64, (usize, Vec<u64>)>,
    sets: FxHashSet<u64>,
}

impl Novelty {
    /// Takes in a state that follows `parent`, and in which the `opened` families of actions have become possible.
    /// `None` if it has been seen.
    ///
    /// That an action is possible does not count towards a set's size: facts are new to a handler that could not run
    /// when they first met.
    pub fn judge(
        &mut self,
        outline: &Outline,
        parent: &Outline,
        opened: &[u64],
        is_foreign: bool,
    ) -> Option<Newness> {
        if self.identities.contains(&(outline.identity, false))
            || !self.identities.insert((outline.identity, is_foreign))
        {
            return None;
        }
        let (mut before, now) = (self.encode(parent), self.encode(outline));
        before.resize(now.len(), 0);
        let fact = |place: usize| mix(place as u64, now[place].into());
        let mut is_new = [false; 3];
        // A set with no fact that has just changed is one of the parent's.
        for changed in (0..now.len()).filter(|&place| now[place] != before[place]) {
            let is_free =
                opened.iter().any(|family| self.places.get(family).is_some_and(|it| it.0 == changed));
            let free = usize::from(is_free);
            is_new[0] |= self.sets.insert(fact(changed));
            let others =
                |limit: usize| (0..now.len().min(limit)).filter(move |&it| it != changed && changed < limit);
            for second in others(PLACES_IN_PAIRS) {
                is_new[1 - free] |= self.sets.insert(fact(changed).wrapping_add(fact(second)));
            }
            for second in others(PLACES_IN_TRIPLES) {
                let pair = fact(changed).wrapping_add(fact(second));
                for third in others(PLACES_IN_TRIPLES).take_while(|&third| third < second) {
                    is_new[2 - free] |= self.sets.insert(pair.wrapping_add(fact(third)));
                }
            }
        }
        let sizes = [Newness::Fact, Newness::Pair, Newness::Triple];
        Some(
            sizes
                .into_iter()
                .zip(is_new)
                .find(|(_, is_new)| *is_new)
                .map_or(Newness::Whole, |(size, _)| size),
        )
    }

    /// A small number for the value of each place; 0 is the recorded one.
    fn encode(&mut self, outline: &Outline) -> Vec<u8> {
        let mut codes = Vec::new();
        for &(place, value) in &outline.facts {
            let next = self.places.len();
            let (number, values) = self.places.entry(place).or_insert((next, Vec::new()));
            if values.len() < VALUES_OF_A_PLACE && !values.contains(&value) {
                values.push(value);
            }
            codes.resize(codes.len().max(*number + 1), 0);
            codes[*number] = 1 + values.iter().position(|&it| it == value).unwrap_or(VALUES_OF_A_PLACE) as u8;
        }
        codes.resize(self.places.len(), 0);
        codes
    }
}
