//! What is known of each unit, from one list of units to the next.

use std::sync::Arc;

use foreclick_domain::{Trigger, Unit};
use foreclick_interpreter::Unfinished;
use foreclick_model::{FunctionId, Step, UnitOutcome};
use rustc_hash::FxHashMap;

use crate::check::{Checked, keys_of, split_starts};

#[derive(Default)]
pub struct Units {
    /// One for each of the latest units, and then one for each unit that is gone but has alarms.
    pub all: Vec<Entry>,
}

pub struct Entry {
    pub trigger: Trigger,
    pub label: String,
    pub function: Option<FunctionId>,
    pub fired: bool,
    pub checked: Checked,
    /// A hash for each state that is to be analysed.
    pub keys: Vec<u64>,
    /// What the keys were made from: the steps of the states apart, and the number of all states and of joins.
    apart: Vec<Arc<[Step]>>,
    states: usize,
    joins: usize,
    /// A long scan lets go of states that have been analysed.
    most_states: usize,
}

impl Units {
    pub fn take_up(&mut self, units: &[Unit]) {
        // Two units may have one name. They then keep their order.
        let mut positions: FxHashMap<_, Vec<usize>> = FxHashMap::default();
        for (position, entry) in self.all.iter().enumerate().rev() {
            positions.entry((&entry.trigger, entry.function, &entry.label)).or_default().push(position);
        }
        let mut found = Vec::with_capacity(units.len());
        for unit in units {
            found.push(positions.get_mut(&(&unit.trigger, unit.function, &unit.label)).and_then(Vec::pop));
        }
        let mut known: Vec<_> = self.all.drain(..).map(Some).collect();
        for (unit, position) in units.iter().zip(found) {
            let mut entry = position.and_then(|at| known[at].take()).unwrap_or_else(|| Entry::new(unit));
            entry.follow(unit);
            self.all.push(entry);
        }
        // A unit is gone if its listener has fired since, at a target with another name.
        let gone = known.into_iter().flatten().filter(|entry| !entry.checked.alarms.is_empty());
        self.all.extend(gone.map(|entry| Entry { keys: Vec::new(), apart: Vec::new(), ..entry }));
    }
}

impl Entry {
    fn new(unit: &Unit) -> Self {
        Self {
            trigger: unit.trigger.clone(),
            label: unit.label.clone(),
            function: unit.function,
            fired: unit.fired,
            checked: Checked::default(),
            keys: Vec::new(),
            apart: Vec::new(),
            states: 0,
            joins: 0,
            most_states: 0,
        }
    }

    fn follow(&mut self, unit: &Unit) {
        self.checked.reopen(unit);
        let (apart, _) = split_starts(unit);
        let extent = (unit.fired, unit.starts.len(), unit.joined.len());
        let is_unchanged = (self.fired, self.states, self.joins) == extent
            && self.apart.iter().map(Arc::as_ptr).eq(apart.iter().map(|start| Arc::as_ptr(&start.steps)));
        if is_unchanged {
            return;
        }
        (self.fired, self.states, self.joins) = extent;
        self.most_states = self.most_states.max(self.states);
        self.apart = apart.iter().map(|start| start.steps.clone()).collect();
        let keys = keys_of(unit);
        if keys != self.keys {
            self.keys = keys;
            self.checked.renew_budget();
        }
    }

    pub fn has_work(&self) -> bool {
        !self.checked.is_spent() && self.checked.lacks_any(&self.keys)
    }

    pub fn awaits_its_turn(&self) -> bool {
        self.has_work() && !self.checked.has_had_its_turn(self.fired)
    }

    /// Why some of its states have not been analysed, although the first has.
    pub fn gap(&self) -> Option<&'static str> {
        if !self.checked.lacks_any(&self.keys) || self.awaits_its_turn() {
            None
        } else if self.checked.is_spent() {
            Some("further states of a costly unit")
        } else {
            Some("further states for which there was no time")
        }
    }

    pub fn outcome(&self) -> UnitOutcome {
        let unfinished =
            if self.awaits_its_turn() { Some(Unfinished::OutOfTime) } else { self.checked.unfinished };
        UnitOutcome {
            label: self.label.clone(),
            function: self.function,
            fired: self.fired,
            states: self.most_states,
            steps: self.checked.ticks,
            time: self.checked.time,
            unfinished: unfinished.map(|reason| reason.text().into()),
        }
    }
}
