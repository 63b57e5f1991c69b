//! Groups the occurrences of callbacks by the unit that they belong to.

use std::cell::OnceCell;
use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::hash::{Hash, Hasher};
use std::rc::Rc;
use std::sync::Arc;

use foreclick_domain::{Heap, Trigger};
use foreclick_model::{FunctionId, Step};
use rustc_hash::FxHashMap;

use crate::call::Call;
use crate::place::Place;
use crate::shape::PageShape;

/// How many rows of a list stand for a waiting listener in one state: the first ones and the last.
const ROWS_PER_STATE: usize = 3;

/// A page at one moment.
pub struct State {
    /// Which page load, and which of its snapshots.
    pub load: usize,
    pub moment: usize,
    pub heap: Heap,
    pub steps: Arc<[Step]>,
    pub is_requested: bool,
    pub shape: OnceCell<PageShape>,
}

impl State {
    pub fn new(load: usize, moment: usize, heap: Heap, steps: &[Step], is_requested: bool) -> Self {
        Self { load, moment, heap, steps: steps.into(), is_requested, shape: OnceCell::new() }
    }
}

#[derive(Clone, PartialEq, Eq)]
pub struct Identity {
    pub trigger: Trigger,
    /// Only an event has one.
    pub place: Option<Place>,
    pub function: FunctionId,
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
    pub state: Rc<State>,
    pub call: Call,
}

/// The occurrences of one unit that have its best standing, in order of time. There is at least one.
pub struct Group {
    pub identity: Identity,
    pub standing: Standing,
    pub occurrences: Vec<Occurrence>,
}

#[derive(Default)]
pub struct Catalogue {
    groups: Vec<Group>,
    positions: FxHashMap<Identity, usize>,
}

impl Catalogue {
    pub fn add(&mut self, Sighting { identity, standing, call }: Sighting, state: &Rc<State>) {
        let position = *self.positions.entry(identity).or_insert_with_key(|identity| {
            self.groups.push(Group { identity: identity.clone(), standing, occurrences: Vec::new() });
            self.groups.len() - 1
        });
        let group = &mut self.groups[position];
        match standing.cmp(&group.standing) {
            Ordering::Less => return,
            Ordering::Equal => {}
            Ordering::Greater => {
                group.standing = standing;
                group.occurrences.clear();
            }
        }
        let rows = group.occurrences.iter().rev().take_while(|other| Rc::ptr_eq(&other.state, state)).count();
        if rows == ROWS_PER_STATE {
            group.occurrences.pop();
        }
        group.occurrences.push(Occurrence { state: state.clone(), call });
    }

    pub fn into_groups(self) -> Vec<Group> {
        let mut groups = self.groups;
        // A node has another place before it joins the document and after it leaves.
        let callback = |group: &Group| (group.identity.trigger.clone(), group.identity.function);
        let attached: BTreeSet<_> =
            groups.iter().filter(|group| group.standing > Standing::Detached).map(callback).collect();
        groups.retain(|group| group.standing > Standing::Detached || !attached.contains(&callback(group)));
        groups.sort_by_key(|group| group.standing != Standing::Ran);
        groups
    }
}
