//! Joining and widening whole states.

use std::rc::Rc;

use foreclick_domain::{Basis, Join, mix};
use triomphe::Arc;

use super::Machine;
use super::frame::Frame;
use super::state::PathState;

/// What a join costs in ticks: this much, and as much again for each object that both sides have changed.
const TICKS_OF_A_JOIN: u64 = 40;

const MAX_COMPARED: usize = 20;

impl<'p> Machine<'p> {
    /// Joins states that are at one place, until at most `limit` are left or no two fit together.
    pub(super) fn merge_some(&mut self, states: Vec<PathState<'p>>, limit: usize) -> Vec<PathState<'p>> {
        let mut kept: Vec<PathState<'p>> = Vec::new();
        for state in states {
            match kept.iter().position(|other| other.choices == state.choices && fit_together(other, &state))
            {
                Some(index) => kept[index] = self.join(&kept[index], &state),
                None => kept.push(state),
            }
            if kept.len() > limit
                && let Some((first, second)) = most_alike(&kept)
            {
                let second = kept.remove(second);
                kept[first] = self.join(&kept[first], &second);
            }
        }
        kept
    }

    fn join(&mut self, left: &PathState<'p>, right: &PathState<'p>) -> PathState<'p> {
        let (path, guard) = left.path.either(&right.path);
        let guard = guard.filter(|guard| guard.basis().contains(Basis::INPUT));
        let mut join = Join::new(&left.facts, &right.facts).guarded(guard);
        PathState { path, ..self.combine(&mut join, left, right) }
    }

    /// The state at a loop's head that covers `before` and the current one, or `None` if `before` does.
    pub(super) fn widen(&mut self, before: &PathState<'p>) -> Option<PathState<'p>> {
        let now = self.state.clone();
        let mut join = Join::new(&before.facts, &now.facts).widening();
        let widened = self.combine(&mut join, before, &now);
        join.grew.then_some(widened)
    }

    fn combine(&mut self, join: &mut Join<'_>, left: &PathState<'p>, right: &PathState<'p>) -> PathState<'p> {
        let cost = |address| {
            let in_both = left.heap.get(address).is_some() && right.heap.get(address).is_some();
            if in_both { TICKS_OF_A_JOIN } else { 1 }
        };
        self.run.ticks += TICKS_OF_A_JOIN + left.heap.differences(&right.heap).map(cost).sum::<u64>();
        let mark = match left.mark == right.mark {
            true => left.mark,
            false => self.monitor.join([left.mark, right.mark], left.position()).unwrap_or_default(),
        };
        PathState {
            mark,
            frame: combine_frames(join, &left.frame, &right.frame).into(),
            ranks: left.ranks.clone(),
            heap: join.heap(&left.heap, &right.heap),
            facts: join.facts(),
            path: left.path.common(&right.path),
            choices: if left.choices == right.choices {
                left.choices
            } else {
                mix(left.choices, right.choices)
            },
            forks: left.forks.max(right.forks),
            thrown: left.thrown.or(right.thrown),
            widened: left.widened || right.widened,
            is_exact: left.is_exact,
            allowance: left.allowance.clone(),
        }
    }
}

/// What was decided last matters most to the code that comes next, so old differences are given up first.
fn most_alike(states: &[PathState<'_>]) -> Option<(usize, usize)> {
    // Among very many, only the newest is compared with the others.
    let seconds = if states.len() > MAX_COMPARED { states.len() - 1 } else { 0 }..states.len();
    let pairs = seconds.flat_map(|second| (0..second).map(move |first| (first, second)));
    pairs.filter(|&(first, second)| fit_together(&states[first], &states[second])).max_by_key(
        |&(first, second)| {
            let (a, b) = (&states[first].path, &states[second].path);
            (a.agreement(b), a.common(b).len())
        },
    )
}

/// Frames at one place can still run different closures.
fn fit_together<'p>(left: &PathState<'p>, right: &PathState<'p>) -> bool {
    if left.allowance.as_ref().map(Rc::as_ptr) != right.allowance.as_ref().map(Rc::as_ptr) {
        return false;
    }
    let identity = |frame: &Frame| (frame.scope, frame.coroutine, frame.delivery, frame.constructing);
    let unshared = left.frames().zip(right.frames()).take_while(|(a, b)| !std::ptr::eq(*a, *b));
    unshared.into_iter().all(|(a, b)| identity(a) == identity(b) && std::ptr::eq(a.code, b.code))
}

fn combine_frames<'p>(join: &mut Join<'_>, left: &Frame<'p>, right: &Frame<'p>) -> Frame<'p> {
    let mut loops = left.loops.clone();
    for (this, other) in loops.iter_mut().zip(&right.loops) {
        this.iteration = this.iteration.max(other.iteration);
        this.doubt = this.doubt.max(other.doubt);
        this.widenings = this.widenings.max(other.widenings);
        this.head = this.head.take().or_else(|| other.head.clone());
    }
    let registers = left.registers.iter().zip(&right.registers).map(|(a, b)| join.value(a, b)).collect();
    let caller = match (&left.caller, &right.caller) {
        (Some(a), Some(b)) if !Arc::ptr_eq(a, b) => Some(Arc::new(combine_frames(join, a, b))),
        _ => left.caller.clone(),
    };
    Frame { registers, loops, caller, ..*left }
}
