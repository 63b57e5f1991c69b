//! Which pages have code that depends on the order of events. It does no I/O.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::sync::Arc;

use foreclick_model::{FunctionId, Hazard, HazardKind, Step};

/// While routes wait for their visit, sequences get one step in this many.
const SHARE_BESIDE_ROUTES: u64 = 3;

#[derive(Default)]
pub struct Agenda {
    /// The families of the things on which the shortcuts have been tried.
    pub things: HashSet<u32>,
    hazards: Vec<Hazard>,
    /// The indexes of the hazards whose page has had its moves tried.
    surveyed: HashSet<usize>,
    /// The steps that have been followed by a departure.
    left_after: HashSet<Vec<Step>>,
    occasions: HashMap<FunctionId, Arc<Occasion>>,
    /// How many steps all sequences have taken.
    pub steps: u64,
}

/// The step in which a function first ran.
pub struct Occasion {
    /// That of the page after the step.
    pub address: String,
    /// The steps from a clean start, up to this one.
    pub way: Vec<Step>,
    /// The requests of the step, as an assumption names them.
    pub requests: Vec<String>,
}

pub enum Task {
    /// Takes the step again, and leaves the page before its replies and timers come.
    Departure(Arc<Occasion>),
    /// Tries the moves of the page at this address, and sequences of those that bear on its hazards.
    Page(String, Vec<Hazard>),
}

impl Agenda {
    /// `hazards` begins with those of the last call. Returns whether any is new.
    pub fn learn(&mut self, hazards: &[Hazard]) -> bool {
        let new = hazards.get(self.hazards.len()..).unwrap_or_default();
        self.hazards.extend_from_slice(new);
        !new.is_empty()
    }

    pub fn note_run(&mut self, functions: &BTreeSet<FunctionId>, occasion: impl FnOnce() -> Occasion) {
        let new = Vec::from_iter(functions.iter().filter(|it| !self.occasions.contains_key(it)));
        if !new.is_empty() {
            let occasion = Arc::new(occasion());
            self.occasions.extend(new.into_iter().map(|&function| (function, Arc::clone(&occasion))));
        }
    }

    pub fn has_run(&self, hazard: &Hazard) -> bool {
        self.occasions.contains_key(&hazard.function)
    }

    /// The action that has started what a hazard does late: the first that ran the function which schedules it.
    fn start_of(&self, hazard: &Hazard) -> Option<&Arc<Occasion>> {
        let own = self.occasions.get(&hazard.function).filter(|it| !it.requests.is_empty());
        let start = own.or_else(|| self.occasions.get(hazard.owners.first()?))?;
        let is_an_action = start.way.last().is_some_and(|step| !matches!(step, Step::Wait { .. }));
        (hazard.kind == HazardKind::Late && is_an_action).then_some(start)
    }

    fn departure(&self) -> Option<&Arc<Occasion>> {
        self.hazards.iter().filter_map(|it| self.start_of(it)).find(|it| !self.left_after.contains(&it.way))
    }

    /// Each hazard that waits for the moves of a page, with its address.
    fn open(&self) -> impl Iterator<Item = (usize, &str)> {
        self.hazards.iter().enumerate().filter_map(|(index, hazard)| {
            let mut functions = std::iter::once(&hazard.function).chain(&hazard.owners);
            let home = functions.find_map(|function| self.occasions.get(function))?;
            (!self.surveyed.contains(&index) && self.start_of(hazard).is_none())
                .then_some((index, &*home.address))
        })
    }

    pub fn has_tasks(&self) -> bool {
        self.departure().is_some() || self.open().next().is_some()
    }

    /// `steps_of_the_scan` is given while routes wait. A departure is short, and does not wait for its share of them.
    pub fn take(&mut self, steps_of_the_scan: Option<u64>) -> Option<Task> {
        if let Some(start) = self.departure().cloned() {
            self.left_after.insert(start.way.clone());
            return Some(Task::Departure(start));
        } else if steps_of_the_scan.is_some_and(|all| self.steps * SHARE_BESIDE_ROUTES > all) {
            return None;
        }
        let mut by_page: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
        for (index, address) in self.open() {
            by_page.entry(address).or_default().push(index);
        }
        let promise =
            |indexes: &[usize]| indexes.iter().map(|&index| promise(self.hazards[index].kind)).max();
        let (address, indexes) = by_page.into_iter().max_by_key(|(_, it)| (promise(it), it.len()))?;
        let task =
            Task::Page(address.to_owned(), indexes.iter().map(|&it| self.hazards[it].clone()).collect());
        self.surveyed.extend(indexes);
        Some(task)
    }
}

/// Most uses of a list's first item are of one that cannot be empty, such as the parts of a text.
fn promise(kind: HazardKind) -> u8 {
    match kind {
        HazardKind::Late | HazardKind::Missing => 2,
        HazardKind::Empty => 1,
    }
}
