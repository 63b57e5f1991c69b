//! The conditions under which a state is reached.

use std::sync::Arc;

use foreclick_domain::{Basis, Value};
use foreclick_operations::operators::{AND, NOT, OR};

/// A list of tests and their outcomes, shared with the paths that forked from this one.
#[derive(Clone, Default)]
pub struct Path(Option<Arc<Link>>);

struct Link {
    test: Value,
    outcome: bool,
    /// If the test was a guess inside a library or a built-in, the path's count of forks after it.
    guess: Option<u32>,
    /// Whether this test or an earlier one may have an outcome that no execution has.
    is_doubted: bool,
    before: Path,
    length: usize,
}

impl Path {
    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    pub fn len(&self) -> usize {
        self.0.as_ref().map_or(0, |link| link.length)
    }

    pub(super) fn push(&mut self, test: Value, outcome: bool, guess: Option<u32>) {
        let (length, is_doubted) = (self.len() + 1, self.is_doubted());
        self.0 =
            Some(Arc::new(Link { test, outcome, guess, is_doubted, before: std::mem::take(self), length }));
    }

    /// Marks the test that has just been pushed. The doubt ends where the paths that it has parted meet again.
    pub(super) fn doubt_last(&mut self) {
        self.0.iter_mut().filter_map(Arc::get_mut).for_each(|link| link.is_doubted = true);
    }

    /// What follows rests on a guess that is no test.
    pub(super) fn doubt(&mut self) {
        self.push(true.into(), true, None);
        self.doubt_last();
    }

    /// Whether it has tested a joined value, or a model has made a guess on it.
    pub fn is_doubted(&self) -> bool {
        self.0.as_ref().is_some_and(|link| link.is_doubted)
    }

    /// Whether the app has tested a value with this basis.
    pub fn has_tested(&self, basis: Basis) -> bool {
        self.links().any(|link| link.guess.is_none() && link.test.basis().contains(basis))
    }

    /// Whether the last test was a guess, made after this many forks.
    pub(super) fn ends_in_guess_after(&self, forks: u32) -> bool {
        self.0.as_ref().and_then(|link| link.guess).is_some_and(|count| count > forks)
    }

    fn links(&self) -> impl Iterator<Item = &Link> {
        std::iter::successors(self.0.as_deref(), |link| link.before.0.as_deref())
    }

    /// Values that are all true on this path, the earliest first.
    pub fn conditions(&self) -> Vec<Value> {
        self.conditions_after(0)
    }

    fn conditions_after(&self, skipped: usize) -> Vec<Value> {
        let condition = |link: &Link| {
            if link.outcome { link.test.clone() } else { NOT.apply(std::slice::from_ref(&link.test)) }
        };
        let mut conditions: Vec<Value> = self.links().take(self.len() - skipped).map(condition).collect();
        conditions.reverse();
        conditions
    }

    /// As it was after this many tests.
    pub(super) fn first(&self, length: usize) -> Self {
        let mut paths = std::iter::successors(Some(self), |path| Some(&path.0.as_ref()?.before));
        paths.find(|path| path.len() <= length).cloned().unwrap_or_default()
    }

    /// How many of their latest tests two paths agree on.
    pub(super) fn agreement(&self, other: &Self) -> usize {
        let agree = |(a, b): &(&Link, &Link)| a.test == b.test && a.outcome == b.outcome;
        self.links().zip(other.links()).take_while(agree).count()
    }

    /// The part that two paths share.
    pub(super) fn common(&self, other: &Self) -> Self {
        let (mut left, mut right) = (self, other);
        while let (Some(a), Some(b)) = (&left.0, &right.0) {
            if Arc::ptr_eq(a, b) {
                return left.clone();
            } else if a.length >= b.length {
                left = &a.before;
            } else {
                right = &b.before;
            }
        }
        Self::default()
    }

    /// The path of the join of two states, and a value that is true if the first was taken.
    pub(super) fn either(&self, other: &Self) -> (Self, Option<Value>) {
        let mut joined = self.common(other);
        let (left, right) = (self.conditions_after(joined.len()), other.conditions_after(joined.len()));
        let (Some(a), Some(b), false) = (&self.0, &other.0, left.is_empty() || right.is_empty()) else {
            return (joined, None);
        };
        let opposite = left.len() == 1 && right.len() == 1 && a.test == b.test && a.outcome != b.outcome;
        let all = |mut conditions: Vec<Value>| match conditions.len() {
            1 => conditions.remove(0),
            _ => AND.apply(&conditions),
        };
        let (left, right) = (all(left), all(right));
        if !opposite {
            joined.push(OR.apply(&[left.clone(), right]), true, a.guess.and(b.guess));
        }
        (joined, Some(left))
    }
}
