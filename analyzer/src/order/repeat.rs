//! Repeats a move, since a counter or a list shows its limits only so.

use std::sync::Arc;

use foreclick_domain::{InputKind, mix};
use foreclick_interpreter::BUDGETS;
use rustc_hash::FxHashMap;

use super::advance::MoveResult;
use super::play::Move;
use super::state::SearchNode;
use super::{Job, Round};

const MOST_REPEATS: u32 = 130;
/// A move that soon comes to a halt or a cycle may count on from another state.
const TRIES_OF_A_MOVE: u32 = 3;
const SHORT_RUN: u32 = 4;

/// When repeating and looking at its states come up, on the scale of [`super::agenda`].
const RANK_OF_REPEATING: u32 = 4;
const RANK_OF_A_PROBE: u32 = 5;

#[derive(Default)]
pub struct Repeats {
    tries: FxHashMap<u64, u32>,
}

/// Moves that differ only in what is typed count alike, but each key has its own effect.
fn key_of(played: &Move) -> u64 {
    let keys = played.choices.iter().filter(|choice| choice.input.kind == InputKind::Key);
    keys.map(|key| key.value.fingerprint()).fold(played.action.family, mix)
}

impl Round<'_> {
    pub(super) fn consider_repeating(&mut self, from: &SearchNode, played: &Move, outcome: &MoveResult) {
        let Some(state) = outcome.state.as_ref().filter(|_| outcome.newness.is_some()) else { return };
        let written = state.arrival.as_ref().map(|arrival| &arrival.written);
        let counts = state.outline.data != from.outline.data
            && written
                .is_some_and(|written| self.search.dependence.feeds_itself(played.action.family, written));
        let key = key_of(played);
        if counts && state.offered(played.action).is_some() {
            let tries = self.search.repeats.tries.entry(key).or_default();
            if *tries < TRIES_OF_A_MOVE {
                *tries += 1;
                let job = Job::Repeat { state: state.clone(), repeated: played.clone(), key };
                self.search
                    .agenda
                    .push(state.lineage.distance.min(RANK_OF_REPEATING) + RANK_OF_REPEATING, job);
            }
        }
    }

    /// Other handlers get to look at some of the states on the way: near a landmark, ever further apart, and the last.
    pub(super) fn repeat(&mut self, mut state: Arc<SearchNode>, repeated: &Move, key: u64) {
        if self.search.repeats.tries[&key] > TRIES_OF_A_MOVE {
            return;
        }
        let limit = self.search.ticks + BUDGETS.repeating;
        let (mut count, mut next_probe) = (1, 3);
        let mut seen = vec![state.outline.data];
        while count < MOST_REPEATS && self.search.ticks < limit && !self.is_late() {
            let Some(action) = state.offered(repeated.action) else { break };
            let outcome = self.make(&state, &Move { action, ..repeated.clone() });
            let Some(next) = outcome.state.clone().filter(|next| !seen.contains(&next.outline.data)) else {
                break;
            };
            seen.push(next.outline.data);
            count += 1;
            let changed =
                next.outline.numbers.iter().filter(|number| !state.outline.numbers.contains(number));
            let is_near_landmark = |&number: &f64| {
                self.context.program.landmarks.range(number as i64 - 1..=number as i64 + 1).count() > 0
            };
            if outcome.is_discovery {
                self.enqueue(&outcome, 0);
            } else if count >= next_probe || changed.filter(|it| it.abs() < 1e9).any(is_near_landmark) {
                next_probe = next_probe.max(count + count / 2);
                self.probe(next.clone());
            }
            state = next;
        }
        if count > SHORT_RUN {
            self.search.repeats.tries.insert(key, TRIES_OF_A_MOVE + 1);
            self.probe(state);
        }
    }

    fn probe(&mut self, state: Arc<SearchNode>) {
        self.search.agenda.push(RANK_OF_A_PROBE, Job::Expand { state, is_fresh: false });
    }
}
