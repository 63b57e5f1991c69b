//! One node of the event graph.

use std::sync::{Arc, OnceLock};

use foreclick_domain::Address;
use foreclick_interpreter::Situation;
use foreclick_model::{EventSet, FunctionId, Step, Witness};
use rustc_hash::{FxHashMap, FxHashSet};

use super::action::Action;
use super::outline::{Footprint, Outline};
use super::trace::Cell;
use super::vary::OpenInputs;

/// The steps to a state, shared with the states before it.
#[derive(Default)]
pub struct Trail {
    before: Option<Arc<Trail>>,
    steps: Vec<Step>,
}

impl Trail {
    pub fn new(steps: Vec<Step>) -> Arc<Self> {
        Arc::new(Self { before: None, steps })
    }

    pub fn then(self: &Arc<Self>, steps: Vec<Step>) -> Arc<Self> {
        Arc::new(Self { before: Some(self.clone()), steps })
    }

    pub fn witness(&self) -> Witness {
        let parts: Vec<_> = std::iter::successors(Some(self), |trail| trail.before.as_deref()).collect();
        let mut steps: Vec<Step> = Vec::new();
        for part in parts.into_iter().rev() {
            match (steps.last_mut(), &part.steps[..]) {
                (Some(Step::Wait { milliseconds }), [Step::Wait { milliseconds: more }]) => {
                    *milliseconds += more
                }
                _ => steps.extend_from_slice(&part.steps),
            }
        }
        steps.into()
    }
}

/// What a state inherits from the one before it.
#[derive(Clone)]
pub struct Lineage {
    /// An index into the search's roots.
    pub root: usize,
    pub trail: Arc<Trail>,
    pub recorded_steps: usize,
    /// How many moves have been made since the recorded state.
    pub moves: u64,
    /// How many moves back something new was found, and a handicap for where they began.
    pub distance: u32,
    /// Whether each move so far had one outcome, and could surely be made.
    pub is_sure: bool,
    /// Whether the last move was the rest of a load.
    pub ends_in_a_load: bool,
    pub has_chosen_inputs: bool,
    /// Whether another site has had a part in it. See `outside`.
    pub is_foreign: bool,
}

pub struct SearchNode {
    pub lineage: Lineage,
    pub situation: Situation,
    pub footprint: Footprint,
    pub outline: Outline,
    pub actions: Vec<Action>,
    pub controls: FxHashMap<Address, EventSet>,
    pub arrival: Option<Arrival>,
    pub open_inputs: OnceLock<OpenInputs>,
}

/// The last action, and what it brought about.
pub struct Arrival {
    pub family: u64,
    pub written: FxHashSet<Cell>,
    pub listeners: Vec<FunctionId>,
    /// The actions that were not possible before it, by their index.
    pub enabled: Vec<usize>,
}

impl SearchNode {
    /// This state's form of an action from another.
    pub fn offered(&self, action: Action) -> Option<Action> {
        let alike = || self.actions.iter().copied().filter(|other| other.family == action.family);
        alike().find(|other| other.target == action.target).or_else(|| alike().next_back())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn waits_in_a_row_become_one() {
        let wait = |milliseconds| Step::Wait { milliseconds };
        let trail =
            Trail::new(vec![Step::Reload]).then(vec![wait(50)]).then(vec![wait(100)]).then(vec![Step::Back]);
        assert_eq!(trail.then(vec![wait(7)]).witness().steps, [Step::Reload, wait(150), Step::Back, wait(7)]);
    }
}
