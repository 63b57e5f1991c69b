//! What the search has found: alarms, and leads for the explorer.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use foreclick_model::{Alarm, FunctionId, ScriptId, Span, Step, Witness};
use rustc_hash::{FxHashMap, FxHashSet};

use super::state::{Lineage, Trail};
use crate::events::Wiring;
use crate::rules::Identity;

/// If the browser does not bear out one witness, it may another.
const WITNESSES_OF_AN_ALARM: usize = 3;

/// What a lead promises, the least first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Promise {
    Branch,
    Control,
    Function,
}

#[derive(Default)]
pub struct Results {
    /// Each alarm with the functions that its last action entered.
    pub alarms: BTreeMap<Identity, Vec<(Alarm, BTreeSet<FunctionId>)>>,
    pub entered: BTreeSet<FunctionId>,
    pub wiring: Wiring,
    /// The sinks that a marker has reached in a harmless form.
    pub defused: FxHashSet<Span>,
    /// The families of the actions that have put a marker into storage.
    pub stores_a_marker: FxHashSet<u64>,
    /// The families of those that have run out of ticks.
    pub overrun: FxHashSet<u64>,
    leads: Vec<(Promise, Witness)>,
    given_leads: FxHashSet<Witness>,
    /// The first way that was found to each name in the code, and how many of its steps are recorded.
    routes: FxHashMap<(ScriptId, u32), (Arc<Trail>, usize)>,
    edges: FxHashSet<u64>,
    families: FxHashSet<u64>,
}

impl Results {
    pub(super) fn without_coverage(self) -> Self {
        Self { edges: FxHashSet::default(), families: FxHashSet::default(), ..self }
    }

    /// Returns whether the place had no alarm.
    pub fn add_alarm(&mut self, alarm: Alarm, entered: &BTreeSet<FunctionId>) -> bool {
        let known = self.alarms.entry((alarm.span, alarm.rule)).or_default();
        let is_first = known.is_empty();
        if known.iter().all(|(other, _)| other.witness != alarm.witness) {
            known.push((alarm, entered.clone()));
            known.sort_by_key(|(alarm, _)| (Reverse(alarm.confidence), alarm.witness.steps.len()));
            known.truncate(WITNESSES_OF_AN_ALARM);
        }
        is_first
    }

    pub(super) fn add_route(&mut self, names: &FxHashSet<(ScriptId, u32)>, lineage: &Lineage) {
        for &name in names {
            self.routes.entry(name).or_insert_with(|| (lineage.trail.clone(), lineage.recorded_steps));
        }
    }

    pub fn route_to(&self, name: Span) -> Option<(Witness, usize)> {
        self.routes.get(&(name.script, name.start)).map(|(trail, recorded)| (trail.witness(), *recorded))
    }

    /// Returns whether any is new.
    pub fn add_edges(&mut self, edges: &FxHashSet<u64>) -> bool {
        let known = self.edges.len();
        self.edges.extend(edges);
        self.edges.len() > known
    }

    /// Returns whether any is new.
    pub fn add_families(&mut self, families: impl Iterator<Item = u64>) -> bool {
        let known = self.families.len();
        self.families.extend(families);
        self.families.len() > known
    }

    /// Returns the new ones.
    pub fn add_functions(&mut self, functions: &BTreeSet<FunctionId>) -> Vec<FunctionId> {
        functions.iter().copied().filter(|&function| self.entered.insert(function)).collect()
    }

    pub fn add_lead(&mut self, promise: Promise, witness: Witness) {
        // One that goes on from another shows all that the other does.
        let extends = |long: &Witness, short: &Witness| {
            long.steps.starts_with(&short.steps) && short.steps.last() != Some(&Step::Reload)
        };
        let shorter = self.leads.extract_if(.., |(_, other)| extends(&witness, other));
        let promise = shorter.map(|(promise, _)| promise).fold(promise, Ord::max);
        self.leads.push((promise, witness));
    }

    /// The most promising first, and of those the shortest.
    pub fn take_leads(&mut self) -> Vec<Witness> {
        self.leads.sort_by_key(|(promise, witness)| (Reverse(*promise), witness.steps.len()));
        let leads = self.leads.drain(..).map(|(_, witness)| witness);
        leads.filter(|witness| self.given_leads.insert(witness.clone())).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lead(letters: &str) -> Witness {
        let step = |letter| match letter {
            'R' => Step::Reload,
            _ => Step::Reply { url: String::from(letter) },
        };
        Vec::from_iter(letters.chars().map(step)).into()
    }

    #[test]
    fn a_lead_replaces_one_that_it_goes_on_from_and_takes_over_its_promise() {
        let mut results = Results::default();
        for (promise, steps) in [(Promise::Control, "x"), (Promise::Function, "a"), (Promise::Branch, "ab")] {
            results.add_lead(promise, lead(steps));
        }
        assert_eq!(results.take_leads(), [lead("ab"), lead("x")]);
        results.add_lead(Promise::Function, lead("ab"));
        assert_eq!(results.take_leads(), [], "each lead is given once");
    }

    #[test]
    fn a_lead_that_ends_in_a_reload_stays() {
        let mut results = Results::default();
        results.add_lead(Promise::Branch, lead("aR"));
        results.add_lead(Promise::Branch, lead("aRb"));
        assert_eq!(results.take_leads(), [lead("aR"), lead("aRb")]);
    }
}
