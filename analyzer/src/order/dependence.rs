//! What each family of actions reads and writes, and so which of them are worth trying after which.

use foreclick_model::Gesture;
use rustc_hash::{FxHashMap, FxHashSet};

use super::action::Action;
use super::state::State;
use super::trace::Cell;

/// A family that has done nothing this often is left alone.
const IDLE_RUNS: u32 = 2;

#[derive(Default)]
struct Family {
    reads: FxHashSet<Cell>,
    writes: FxHashSet<Cell>,
    runs: u32,
    has_effect: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    /// The last action made it possible, or wrote what it reads.
    Follows,
    /// The two do not affect each other, but a third action reads from both, or one that is pending from this.
    Combines,
    Unrelated,
    /// It reaches no code of the app, and changes nothing.
    Idle,
}

#[derive(Default)]
pub struct Dependence(FxHashMap<u64, Family>);

impl Dependence {
    pub fn learn(
        &mut self,
        family: u64,
        reads: &FxHashSet<Cell>,
        writes: &FxHashSet<Cell>,
        has_effect: bool,
    ) {
        let family = self.0.entry(family).or_default();
        family.reads.extend(reads);
        family.writes.extend(writes);
        family.runs += 1;
        family.has_effect |= has_effect;
    }

    /// How each of a state's actions stands to the action that led there.
    pub fn relations(&self, state: &State) -> Vec<Relation> {
        let arrival = state.arrival.as_ref();
        let readers: Vec<&Family> = arrival.map_or(Vec::new(), |arrival| {
            self.0.values().filter(|family| meet(&family.reads, &arrival.written)).collect()
        });
        let pending =
            state.actions.iter().filter(|action| matches!(action.gesture, Gesture::Wait | Gesture::Reply));
        let pending: Vec<&Family> = pending.filter_map(|action| self.0.get(&action.family)).collect();
        let relation = |(index, action): (usize, &Action)| {
            let Some(family) = self.0.get(&action.family) else { return Relation::Follows };
            if !family.has_effect && family.runs >= IDLE_RUNS {
                return Relation::Idle;
            }
            let Some(arrival) = arrival else { return Relation::Follows };
            if arrival.enabled.contains(&index) || meet(&family.reads, &arrival.written) {
                return Relation::Follows;
            }
            // The user gets in before a timer or a reply, and changes what that will find.
            if pending.iter().any(|later| meet(&later.reads, &family.writes)) {
                return Relation::Combines;
            }
            // Of two actions that commute, one order is enough.
            let disturbs = self.0.get(&arrival.family).is_some_and(|last| meet(&last.reads, &family.writes));
            let is_in_order =
                disturbs || meet(&family.writes, &arrival.written) || action.family >= arrival.family;
            let is_read_with = readers.iter().any(|reader| meet(&reader.reads, &family.writes));
            if is_in_order && is_read_with { Relation::Combines } else { Relation::Unrelated }
        };
        state.actions.iter().enumerate().map(relation).collect()
    }

    /// Whether an action reads what it has just written, as one that counts does.
    pub fn feeds_itself(&self, family: u64, written: &FxHashSet<Cell>) -> bool {
        self.0.get(&family).is_some_and(|family| meet(&family.reads, written))
    }
}

fn meet(a: &FxHashSet<Cell>, b: &FxHashSet<Cell>) -> bool {
    !a.is_disjoint(b)
}
