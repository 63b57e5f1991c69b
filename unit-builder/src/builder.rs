//! Keeps the units of a recording up to date while it grows.

use std::collections::VecDeque;
use std::sync::Arc;

use foreclick_domain::{Heap, Realm, Start, Unit};
use foreclick_model::{Recording, Snapshot, Step};

use crate::catalogue::{Catalogue, PageState};
use crate::late_facts::LateFacts;
use crate::records::Index;
use crate::replay::{Replay, Versions};
use crate::select::Selector;
use crate::{States, call, waiting};

/// How many pages keep the index of their records. Nothing says that a page has closed, so it is those that grew last.
const INDEXES_KEPT: usize = 16;

/// Each call of [`Self::catch_up`] costs what the recording has gained since the last.
#[derive(Default)]
pub struct Builder {
    pages: Vec<Progress>,
    /// The indexes by page load, the most recently used last.
    indexes: VecDeque<(usize, Index)>,
    versions: Versions,
    late_facts: LateFacts,
    catalogue: Catalogue,
    selector: Selector,
    states: States,
    /// The catalogue's position for each unit of `states`.
    positions: Vec<usize>,
    /// The units of the groups that `states` leaves out, by their position.
    unlisted: Vec<Option<Unit>>,
    /// The page load of each idle and each requested state.
    idle_loads: Vec<usize>,
    requested_loads: Vec<usize>,
}

/// How far a page has been replayed.
struct Progress {
    snapshots: usize,
    heap: Heap,
    steps: Arc<[Step]>,
}

impl Builder {
    /// The same as [`crate::build_states`] gives. The realm must be that of the earlier calls, and the recording may
    /// differ from theirs only by what has been appended to its lists and to those of its pages.
    pub fn catch_up(&mut self, recording: &Recording, realm: &Realm) -> &States {
        if self.late_facts.catch_up(recording, realm) {
            let States { units, idle, requested } = &mut self.states;
            let units = units.iter_mut().chain(self.unlisted.iter_mut().flatten());
            let starts = idle.iter_mut().chain(requested).map(|start| &mut start.heap);
            units.flat_map(heaps_of).chain(starts).for_each(|heap| self.late_facts.inform(heap));
        }
        let unread = || Progress { snapshots: 0, heap: realm.heap.clone(), steps: Arc::default() };
        self.pages.resize_with(recording.pages.len(), unread);
        let mut has_grown = false;
        for (load, page) in recording.pages.iter().enumerate() {
            if page.snapshots.len() > self.pages[load].snapshots {
                self.replay(recording, realm, load);
                has_grown = true;
            }
        }
        if has_grown {
            self.select(recording, realm);
        }
        &self.states
    }

    /// What the last [`Self::catch_up`] gave.
    pub fn states(&self) -> &States {
        &self.states
    }

    pub fn into_states(self) -> States {
        self.states
    }

    /// Lets go of the states of these page loads, which must not grow again, and reads their records no more. A unit
    /// that has no other states stays listed, with none.
    pub fn release(&mut self, recording: &Recording, realm: &Realm, loads: &[usize]) {
        let stays = |load: usize| !loads.contains(&load);
        loads.iter().for_each(|&load| self.pages[load].heap = Heap::default());
        self.indexes.retain(|(load, _)| stays(*load));
        let States { idle, requested, .. } = &mut self.states;
        for (starts, of_loads) in [(idle, &mut self.idle_loads), (requested, &mut self.requested_loads)] {
            (*starts, *of_loads) =
                starts.drain(..).zip(of_loads.drain(..)).filter(|(_, load)| stays(*load)).unzip();
        }
        for group in &mut self.catalogue.groups {
            let count = group.occurrences.len();
            group.occurrences.retain(|occurrence| stays(occurrence.state.load));
            if group.occurrences.len() < count {
                group.has_changed = true;
                group.joins.clear();
            }
        }
        self.select(recording, realm);
        // A group that is listed again has changed, and gets a new unit.
        self.unlisted.fill(None);
        self.versions.sweep();
    }

    /// Applies the new snapshots of one page.
    fn replay(&mut self, recording: &Recording, realm: &Realm, load: usize) {
        let (page, progress) = (&recording.pages[load], &mut self.pages[load]);
        let kept = self.indexes.iter().position(|(other, _)| *other == load);
        let index = kept.and_then(|at| self.indexes.remove(at)).map(|(_, index)| index).unwrap_or_default();
        let mut replay = Replay::new(recording, realm, page, &mut self.versions);
        replay.resume(index, progress.heap.clone(), progress.snapshots);
        for (moment, snapshot) in page.snapshots.iter().enumerate().skip(progress.snapshots) {
            replay.advance();
            let steps = &page.steps[..snapshot.steps_begun.min(page.steps.len())];
            if *steps != *progress.steps {
                progress.steps = steps.into();
            }
            let (heap, steps) = (replay.heap().clone(), progress.steps.clone());
            let state = Arc::new(PageState::new(load, moment, heap, steps, snapshot.requested));
            let sightings = match snapshot {
                Snapshot { entry: Some(entry), .. } => call::sightings(&mut replay, entry),
                Snapshot { exit: Some(_), .. } => Vec::new(),
                Snapshot { requested, .. } => {
                    let (starts, loads) = match requested {
                        true => (&mut self.states.requested, &mut self.requested_loads),
                        false => (&mut self.states.idle, &mut self.idle_loads),
                    };
                    let mut start = Start { heap: state.heap.clone(), steps: state.steps.clone() };
                    self.late_facts.inform(&mut start.heap);
                    let at = loads.partition_point(|&other| other <= load);
                    loads.insert(at, load);
                    starts.insert(at, start);
                    waiting::callbacks(&mut replay, snapshot)
                }
            };
            self.catalogue.add(sightings, &state);
        }
        (progress.snapshots, progress.heap) = (page.snapshots.len(), replay.heap().clone());
        if self.indexes.len() == INDEXES_KEPT {
            self.indexes.pop_front();
        }
        self.indexes.push_back((load, replay.records.into_index()));
    }

    /// Makes the units of the groups that have changed anew, and puts all in order.
    fn select(&mut self, recording: &Recording, realm: &Realm) {
        self.unlisted.resize(self.catalogue.groups.len(), None);
        for (&position, unit) in self.positions.iter().zip(self.states.units.drain(..)) {
            self.unlisted[position] = Some(unit);
        }
        self.positions = self.catalogue.listing();
        for &position in &self.positions {
            let group = &mut self.catalogue.groups[position];
            let unit = match self.unlisted[position].take() {
                Some(unit) if !group.has_changed => unit,
                Some(unit) if group.occurrences.is_empty() => {
                    Unit { starts: Vec::new(), apart: 0, joined: Vec::new(), ..unit }
                }
                _ => {
                    let mut unit = self.selector.unit(recording, realm, group);
                    heaps_of(&mut unit).for_each(|heap| self.late_facts.inform(heap));
                    group.has_changed = false;
                    unit
                }
            };
            self.states.units.push(unit);
        }
        self.selector.forget_unused_joins();
    }
}

fn heaps_of(unit: &mut Unit) -> impl Iterator<Item = &mut Heap> {
    unit.starts.iter_mut().map(|start| &mut start.heap).chain(&mut unit.joined)
}
