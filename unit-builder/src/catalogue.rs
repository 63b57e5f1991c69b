//! Groups the occurrences of callbacks by the unit that they belong to.

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, OnceLock};

use foreclick_domain::{Heap, Trigger};
use foreclick_model::{FunctionId, Step};
use rustc_hash::FxHashMap;

use crate::call::Call;
use crate::shape::{CallShape, PageShape};
use crate::target_key::TargetKey;

/// How many rows of a list stand for a waiting listener in one state: the first ones and the last.
const ROWS_PER_STATE: usize = 3;

/// A page at one moment.
pub struct PageState {
    /// Which page load, and which of its snapshots.
    pub load: usize,
    pub moment: usize,
    pub heap: Heap,
    pub steps: Arc<[Step]>,
    pub is_requested: bool,
    pub shape: OnceLock<PageShape>,
}

impl PageState {
    pub fn new(load: usize, moment: usize, heap: Heap, steps: Arc<[Step]>, is_requested: bool) -> Self {
        Self { load, moment, heap, steps, is_requested, shape: OnceLock::new() }
    }
}

#[derive(Clone, PartialEq, Eq)]
pub struct Identity {
    pub trigger: Trigger,
    /// Only an event has one.
    pub place: Option<TargetKey>,
    pub function: FunctionId,
    /// The states that entered text has reached make a unit of their own, in which that text varies.
    pub is_reopened: bool,
}

impl Hash for Identity {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.place, self.function).hash(state);
    }
}

/// How sure it is that a callback can run in a state, from the least to the most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    /// Its target is in no document.
    Detached,
    /// Its target is hidden or disabled.
    Unusable,
    Usable,
    Ran,
}

/// A callback that runs or waits.
pub struct Sighting {
    pub identity: Identity,
    pub standing: Standing,
    pub call: Call,
}

pub struct Occurrence {
    pub state: Arc<PageState>,
    pub call: Call,
    /// It is kept only while the occurrence is among those that are compared.
    pub shape: OnceLock<Box<CallShape>>,
}

impl Occurrence {
    pub fn new(state: Arc<PageState>, call: Call) -> Self {
        Self { state, call, shape: OnceLock::new() }
    }
}

/// The occurrences of one unit that have its best standing, by page load and time. There is at least one,
/// unless their page loads have been released.
pub struct Group {
    pub identity: Identity,
    pub standing: Standing,
    pub occurrences: Vec<Occurrence>,
    /// Whether a framework holds its callback.
    is_held: bool,
    /// Whether the occurrences have changed since a unit was last made of them.
    pub has_changed: bool,
    /// The joins of states that its unit was made from.
    pub joins: Vec<Arc<Heap>>,
    /// The page load, the snapshot and the place among its sightings at which it was first seen.
    appearance: (usize, usize, usize),
}

#[derive(Default)]
pub struct Catalogue {
    pub groups: Vec<Group>,
    positions: FxHashMap<Identity, usize>,
}

impl Catalogue {
    /// The states of one page must come in order of time, but those of different pages may be mixed.
    pub fn add(&mut self, sightings: Vec<Sighting>, state: &Arc<PageState>) {
        for (number, Sighting { identity, standing, call }) in sightings.into_iter().enumerate() {
            let appearance = (state.load, state.moment, number);
            let position = *self.positions.entry(identity).or_insert_with_key(|identity| {
                let (identity, occurrences, joins) = (identity.clone(), Vec::new(), Vec::new());
                self.groups.push(Group {
                    identity,
                    standing,
                    occurrences,
                    is_held: call.is_held,
                    has_changed: true,
                    joins,
                    appearance,
                });
                self.groups.len() - 1
            });
            let group = &mut self.groups[position];
            group.appearance = group.appearance.min(appearance);
            group.add(standing, Occurrence::new(state.clone(), call));
        }
    }

    /// The positions of the groups that get a unit: those that ran and then the others, each in order of appearance.
    pub fn listing(&self) -> Vec<usize> {
        // A node has another place before it joins the document and after it leaves.
        fn callback(group: &Group) -> (&Trigger, FunctionId) {
            (&group.identity.trigger, group.identity.function)
        }
        let is_attached = |group: &&Group| group.standing > Standing::Detached;
        let attached: BTreeSet<_> = self.groups.iter().filter(is_attached).map(callback).collect();
        // A framework calls the handlers that it holds from a listener elsewhere, and may rename their events.
        let has_run = |group: &&Group| group.standing == Standing::Ran;
        let run: BTreeSet<_> =
            self.groups.iter().filter(has_run).map(|group| group.identity.function).collect();
        let is_superseded =
            |group: &Group| !has_run(&group) && run.contains(&group.identity.function) && group.is_held;
        let mut listed: Vec<_> = (self.groups.iter().enumerate())
            .filter(|(_, group)| !is_superseded(group))
            .filter(|(_, group)| is_attached(group) || !attached.contains(&callback(group)))
            .collect();
        listed.sort_by_key(|(_, group)| (group.standing != Standing::Ran, group.appearance));
        listed.into_iter().map(|(position, _)| position).collect()
    }
}

impl Group {
    fn add(&mut self, standing: Standing, occurrence: Occurrence) {
        match standing.cmp(&self.standing) {
            Ordering::Less => return,
            Ordering::Equal => {}
            Ordering::Greater => {
                self.standing = standing;
                self.occurrences.clear();
            }
        }
        self.has_changed = true;
        let end = self.occurrences.partition_point(|other| other.state.load <= occurrence.state.load);
        let is_of_its_state = |other: &&Occurrence| Arc::ptr_eq(&other.state, &occurrence.state);
        if self.occurrences[..end].iter().rev().take_while(is_of_its_state).count() == ROWS_PER_STATE {
            self.occurrences[end - 1] = occurrence;
        } else {
            self.occurrences.insert(end, occurrence);
        }
    }
}
