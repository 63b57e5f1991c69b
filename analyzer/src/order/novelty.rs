//! How new a state is: the size of the smallest set of its facts that no earlier state had together.
//!
//! This is the width of Lipovetzky and Geffner's planners. Most bugs need two or three facts to meet, however many
//! events it takes to set them up, and there are only polynomially many such sets.

use foreclick_domain::mix;
use rustc_hash::{FxHashMap, FxHashSet};

use super::outline::Outline;

/// A place's later values are all alike, or a counter would be new for ever.
const VALUES_OF_A_PLACE: usize = 3;
/// The same for a place that holds a word. The code names each mode, so they come to an end.
const VALUES_OF_A_MODE: usize = 12;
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
            let most = if outline.modes.contains(&place) { VALUES_OF_A_MODE } else { VALUES_OF_A_PLACE };
            if values.len() < most && !values.contains(&value) {
                values.push(value);
            }
            codes.resize(codes.len().max(*number + 1), 0);
            codes[*number] = 1 + values.iter().position(|&it| it == value).unwrap_or(VALUES_OF_A_MODE) as u8;
        }
        codes.resize(self.places.len(), 0);
        codes
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each digit is the value of one place, and 0 is the recorded one.
    fn outline(digits: &str) -> Outline {
        let facts = (1..).zip(digits.bytes()).filter(|(_, digit)| *digit != b'0');
        let facts = facts.map(|(place, digit)| (place, digit.into())).collect();
        Outline { facts, identity: digits.parse().unwrap(), ..Outline::default() }
    }

    fn judge_all(states: &[&str]) -> Vec<Option<Newness>> {
        let mut novelty = Novelty::default();
        states.iter().map(|state| novelty.judge(&outline(state), &outline("0"), &[], false)).collect()
    }

    #[test]
    fn a_state_is_as_new_as_its_smallest_new_set_of_facts() {
        use Newness::{Fact, Pair, Triple};
        let judged = judge_all(&["100", "010", "001", "110", "101", "011", "111", "110"]);
        assert_eq!(
            judged,
            [Some(Fact), Some(Fact), Some(Fact), Some(Pair), Some(Pair), Some(Pair), Some(Triple), None]
        );
    }

    #[test]
    fn a_counter_is_not_new_for_ever() {
        let judged = judge_all(&["1", "2", "3", "4", "5"]);
        assert_eq!(judged[VALUES_OF_A_PLACE..], [Some(Newness::Fact), Some(Newness::Whole)]);
    }

    #[test]
    fn each_mode_is_new() {
        let mut novelty = Novelty::default();
        for state in ["1", "2", "3", "4", "5", "6"] {
            let mode = Outline { modes: vec![1], ..outline(state) };
            assert_eq!(novelty.judge(&mode, &outline("0"), &[], false), Some(Newness::Fact));
        }
    }

    #[test]
    fn what_only_another_site_has_reached_is_still_new_to_the_user() {
        let mut novelty = Novelty::default();
        let mut is_new =
            |state, is_foreign| novelty.judge(&outline(state), &outline("0"), &[], is_foreign).is_some();
        assert!(is_new("1", true) && !is_new("1", true) && is_new("1", false));
        assert!(is_new("2", false) && !is_new("2", true));
    }
}
