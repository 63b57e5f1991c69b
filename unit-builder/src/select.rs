//! Chooses which states of a unit stay apart, and joins the others.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use foreclick_domain::{Facts, Heap, Join, Realm, Start, Trigger, Unit};
use foreclick_model::Recording;
use rustc_hash::FxHashMap;

use crate::catalogue::{Group, Occurrence, Standing};
use crate::label::label;
use crate::shape::{CallShape, PageShape};

const MAX_APART: usize = 6;
/// The newest states that were recorded on request stay apart too, however like the others they look.
const MAX_REQUESTED: usize = 4;
const MAX_STARTS: usize = 24;
const MAX_JOINS: usize = 3;

/// Of more occurrences than this, an even sample is used.
const MAX_COMPARED: usize = 64;

pub struct Selector<'a> {
    recording: &'a Recording,
    realm: &'a Realm,
    /// By page load and snapshots. The listeners that never fired mostly wait in the same states.
    joins: FxHashMap<(usize, Vec<usize>), Heap>,
}

impl<'a> Selector<'a> {
    pub fn new(recording: &'a Recording, realm: &'a Realm) -> Self {
        Self { recording, realm, joins: FxHashMap::default() }
    }

    pub fn unit(&mut self, Group { identity, standing, occurrences }: Group) -> Unit {
        let (mut order, distinct) = self.most_different_first(sample(&occurrences));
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
            label: label(self.recording, &identity, order[0]),
            function: Some(identity.function),
            fired: standing == Standing::Ran,
            through_library: occurrences.iter().any(|occurrence| occurrence.call.through_library),
            starts: order.iter().take(MAX_STARTS).map(start).collect(),
            apart,
            joined: self.joined(&order[apart..], &identity.trigger),
            trigger: identity.trigger,
        }
    }

    /// Starts with the shortest way, and goes on with whichever is farthest from all before it. Also gives
    /// how many of the first differ at all.
    fn most_different_first<'o>(&self, occurrences: Vec<&'o Occurrence>) -> (Vec<&'o Occurrence>, usize) {
        if occurrences.len() == 1 {
            return (occurrences, 1);
        }
        let mut waiting: Vec<Candidate> =
            occurrences.into_iter().map(|it| Candidate::new(it, self.realm)).collect();
        let (mut order, mut distinct) = (Vec::new(), 0);
        while let Some(best) = (0..waiting.len()).min_by_key(|&index| waiting[index].rank()) {
            let chosen = waiting.remove(best);
            distinct += usize::from(chosen.distance > 0);
            order.push(chosen.occurrence);
            if order.len() < MAX_STARTS {
                for other in &mut waiting {
                    let distance = chosen.call.distance(&other.call) + chosen.page.distance(other.page);
                    other.distance = other.distance.min(distance);
                }
            }
        }
        (order, distinct)
    }

    /// A join for each of the page loads that have the most of these occurrences.
    fn joined(&mut self, occurrences: &[&Occurrence], trigger: &Trigger) -> Vec<Heap> {
        let mut by_load: BTreeMap<usize, Vec<&Occurrence>> = BTreeMap::new();
        for occurrence in occurrences {
            by_load.entry(occurrence.state.load).or_default().push(occurrence);
        }
        let mut loads: Vec<_> = by_load.into_iter().collect();
        loads.sort_by_key(|(_, members)| Reverse(members.len()));
        let joins = loads.into_iter().take(MAX_JOINS).map(|(load, mut members)| {
            members.sort_by_key(|member| member.state.moment);
            let mut states: Vec<_> = members.iter().map(|member| &member.state).collect();
            states.dedup_by_key(|state| state.moment);
            let moments = states.iter().map(|state| state.moment).collect();
            let state = self.joins.entry((load, moments));
            let state =
                state.or_insert_with(|| join(states.iter().map(|state| state.heap.clone()).collect()));
            join(members.iter().map(|member| member.call.placed_in(state, trigger)).collect())
        });
        joins.collect()
    }
}

struct Candidate<'o> {
    occurrence: &'o Occurrence,
    call: CallShape,
    page: &'o PageShape,
    /// To the nearest of those chosen.
    distance: u32,
}

impl<'o> Candidate<'o> {
    fn new(occurrence: &'o Occurrence, realm: &Realm) -> Self {
        let state = &*occurrence.state;
        Self {
            occurrence,
            call: CallShape::of(&occurrence.call, &state.heap, realm),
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

/// An even sample that has the occurrence with the fewest steps.
fn sample(occurrences: &[Occurrence]) -> Vec<&Occurrence> {
    let count = occurrences.len().min(MAX_COMPARED);
    let mut indexes: Vec<usize> = (0..count).map(|step| step * occurrences.len() / count).collect();
    indexes.extend((0..occurrences.len()).min_by_key(|&index| occurrences[index].state.steps.len()));
    indexes.sort_unstable();
    indexes.dedup();
    indexes.into_iter().map(|index| &occurrences[index]).collect()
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
