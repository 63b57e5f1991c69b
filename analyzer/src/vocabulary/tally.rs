//! Answers that come of going through a list that only grows.

use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;

/// For each question, how many items have been looked at, and the answer so far.
#[derive(Default)]
pub struct Tally<T>(Mutex<FxHashMap<String, (usize, T)>>);

impl<T: Copy + Default> Tally<T> {
    /// `update` gets the answer so far and the position of the first item that it lacks, and adds the rest.
    pub fn answer(&self, question: &str, items: usize, update: impl FnOnce(T, usize) -> T) -> T {
        let mut answers = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let (known, answer) = answers.entry(question.into()).or_default();
        (*answer, *known) = (update(*answer, *known), items);
        *answer
    }
}
