//! Chooses which states of a unit stay apart, and joins the others.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;

use foreclick_domain::{Facts, Heap, Join, Realm, Start, Trigger, Unit};
use foreclick_model::Recording;
use rustc_hash::FxHashMap;

use crate::catalogue::{Group, Occurrence, Standing};
use crate::label::Labels;
use crate::shape::{CallShape, PageShape};

const MAX_APART: usize = 6;
/// The newest states that were recorded on request stay apart too, however like the others they look.
const MAX_REQUESTED: usize = 4;
const MAX_STARTS: usize = 24;
const MAX_JOINS: usize = 3;

/// Of more occurrences than this, an even sample is used.
const MAX_COMPARED: usize = 64;

#[derive(Default)]
pub struct Selector {
    labels: Labels,
    /// By page load and snapshots. The listeners that never fired mostly wait in the same states.
    joins: FxHashMap<(usize, Vec<usize>), Arc<Heap>>,
}

impl Selector {
    pub fn unit(&mut self, recording: &Recording, realm: &Realm, group: &mut Group) -> Unit {
        let Group { identity, standing, occurrences, joins, .. } = group;
        let sample = sample(occurrences);
        for (index, occurrence) in occurrences.iter_mut().enumerate() {
            if occurrence.shape.get().is_some() && sample.binary_search(&index).is_err() {
                occurrence.shape.take();
            }
        }
        let compared = sample.into_iter().map(|index| &occurrences[index]).collect();
        let (mut order, distinct) = Self::most_different_first(compared, realm);
        let mut apart = distinct.min(MAX_APART);
        for requested in occurrences.iter().filter(|it| it.state.is_requested).rev().take(MAX_REQUESTED) {
            if !order[..apart].iter().any(|other| std::ptr::eq(*other, requested)) {
                order.retain(|other| !std::ptr::eq(*other, requested));
                order.insert(1, requested);
                apart += 1;
            }
        }
        let start = |occurrence: &&Occurrence| Start {
            heap: occurrence.call.placed_in(&occurrence.state.heap, &identity.trigger),
            steps: occurrence.state.steps.clone(),
        };
        Unit {
            label: self.labels.of(recording, identity, order[0]),
            function: Some(identity.function),
            fired: *standing == Standing::Ran,
            through_library: occurrences.iter().any(|occurrence| occurrence.call.through_library),
            starts: order.iter().take(MAX_STARTS).map(start).collect(),
            apart,
            joined: self.joined(&order[apart..], &identity.trigger, joins),
            trigger: identity.trigger.clone(),
        }
    }

    pub fn forget_unused_joins(&mut self) {
        self.joins.retain(|_, join| Arc::strong_count(join) > 1);
    }

    /// Starts with the shortest way, and goes on with whichever is farthest from all before it. Also gives
    /// how many of the first differ at all.
    fn most_different_first<'o>(
        occurrences: Vec<&'o Occurrence>,
        realm: &Realm,
    ) -> (Vec<&'o Occurrence>, usize) {
        if occurrences.len() == 1 {
            return (occurrences, 1);
        }
        let mut waiting: Vec<Candidate> =
            occurrences.into_iter().map(|it| Candidate::new(it, realm)).collect();
        let (mut order, mut distinct) = (Vec::new(), 0);
        while let Some(best) = (0..waiting.len()).min_by_key(|&index| waiting[index].rank()) {
            let chosen = waiting.remove(best);
            distinct += usize::from(chosen.distance > 0);
            order.push(chosen.occurrence);
            if order.len() < MAX_STARTS {
                for other in &mut waiting {
                    let distance = chosen.call.distance(other.call) + chosen.page.distance(other.page);
                    other.distance = other.distance.min(distance);
                }
            }
        }
        (order, distinct)
    }

    /// A join for each of the page loads that have the most of these occurrences. `used` gets the joins of
    /// their states.
    fn joined(
        &mut self,
        occurrences: &[&Occurrence],
        trigger: &Trigger,
        used: &mut Vec<Arc<Heap>>,
    ) -> Vec<Heap> {
        used.clear();
        let mut by_load: BTreeMap<usize, Vec<&Occurrence>> = BTreeMap::new();
        for occurrence in occurrences {
            by_load.entry(occurrence.state.load).or_default().push(occurrence);
        }
        let mut loads: Vec<_> = by_load.into_iter().collect();
        loads.sort_by_key(|(_, members)| Reverse(members.len()));
        let mut joined = Vec::new();
        for (load, mut members) in loads.into_iter().take(MAX_JOINS) {
            members.sort_by_key(|member| member.state.moment);
            let mut states: Vec<_> = members.iter().map(|member| &member.state).collect();
            states.dedup_by_key(|state| state.moment);
            let moments = states.iter().map(|state| state.moment).collect();
            let state = self.joins.entry((load, moments));
            let state =
                state.or_insert_with(|| join(states.iter().map(|state| state.heap.clone()).collect()).into());
            used.push(state.clone());
            joined.push(join(members.iter().map(|member| member.call.placed_in(state, trigger)).collect()));
        }
        joined
    }
}

struct Candidate<'o> {
    occurrence: &'o Occurrence,
    call: &'o CallShape,
    page: &'o PageShape,
    /// To the nearest of those chosen.
    distance: u32,
}

impl<'o> Candidate<'o> {
    fn new(occurrence: &'o Occurrence, realm: &Realm) -> Self {
        let state = &*occurrence.state;
        Self {
            occurrence,
            call: occurrence.shape.get_or_init(|| CallShape::of(&occurrence.call, &state.heap, realm).into()),
            page: state.shape.get_or_init(|| PageShape::of(&state.heap, realm)),
            distance: u32::MAX,
        }
    }

    /// Distances that share their leading bits count as equal, so that the shorter way wins among them.
    fn rank(&self) -> (Reverse<u32>, usize) {
        let dropped = self.distance.checked_ilog2().unwrap_or(0).saturating_sub(1);
        (Reverse(self.distance >> dropped << dropped), self.occurrence.state.steps.len())
    }
}

/// The indexes, in order, of an even sample that has the occurrence with the fewest steps.
fn sample(occurrences: &[Occurrence]) -> Vec<usize> {
    let count = occurrences.len().min(MAX_COMPARED);
    let mut indexes: Vec<usize> = (0..count).map(|step| step * occurrences.len() / count).collect();
    indexes.extend((0..occurrences.len()).min_by_key(|&index| occurrences[index].state.steps.len()));
    indexes.sort_unstable();
    indexes.dedup();
    indexes
}

/// Joins neighbours pairwise. One by one, each step would go over all that had changed before it again.
fn join(mut heaps: Vec<Heap>) -> Heap {
    let facts = Facts::default();
    while heaps.len() > 1 {
        let pairs = heaps.chunks(2).map(|pair| match pair {
            [left, right] => Join::new(&facts, &facts).heap(left, right),
            _ => pair[0].clone(),
        });
        heaps = pairs.collect();
    }
    heaps.pop().unwrap_or_default()
}
