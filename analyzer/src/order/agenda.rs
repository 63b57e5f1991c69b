//! The order of the search's work.
//!
//! A job's rank is about how many moves lie between its state and the last discovery on the way there, plus more the
//! less is new in the state. The lowest rank goes first, and of one rank the oldest job.

use std::collections::{BTreeMap, VecDeque};

/// Each waiting job holds a state. Beyond this many, those with the highest rank are given up.
const MOST_JOBS: usize = 6000;

pub struct Agenda<Job> {
    ranks: BTreeMap<u32, VecDeque<Job>>,
    count: usize,
}

impl<Job> Default for Agenda<Job> {
    fn default() -> Self {
        Self { ranks: BTreeMap::new(), count: 0 }
    }
}

impl<Job> Agenda<Job> {
    pub fn push(&mut self, rank: u32, job: Job) {
        self.ranks.entry(rank).or_default().push_back(job);
        self.count += 1;
        if self.count > MOST_JOBS
            && let Some(mut last) = self.ranks.last_entry()
        {
            self.count -= 1;
            last.get_mut().pop_back();
            if last.get().is_empty() {
                last.remove();
            }
        }
    }

    pub fn pop(&mut self) -> Option<(u32, Job)> {
        let mut first = self.ranks.first_entry()?;
        let next = (*first.key(), first.get_mut().pop_front()?);
        if first.get().is_empty() {
            first.remove();
        }
        self.count -= 1;
        Some(next)
    }

    /// In the order in which they would come up if nothing were added.
    pub fn upcoming(&self) -> impl Iterator<Item = &Job> {
        self.ranks.values().flatten()
    }

    pub fn next_rank(&self) -> Option<u32> {
        self.ranks.keys().next().copied()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lowest_rank_goes_first_and_of_one_rank_the_oldest_job() {
        let mut agenda = Agenda::default();
        for (rank, job) in [(2, 'a'), (1, 'b'), (2, 'c'), (1, 'd')] {
            agenda.push(rank, job);
        }
        assert_eq!((String::from_iter(agenda.upcoming()), agenda.next_rank()), ("bdac".into(), Some(1)));
        assert_eq!(
            Vec::from_iter(std::iter::from_fn(|| agenda.pop())),
            [(1, 'b'), (1, 'd'), (2, 'a'), (2, 'c')]
        );
        assert_eq!(agenda.next_rank(), None);
    }

    #[test]
    fn a_full_agenda_gives_up_the_newest_job_of_the_highest_rank() {
        let mut agenda = Agenda::default();
        agenda.push(9, usize::MAX);
        (0..=MOST_JOBS).for_each(|job| agenda.push(1, job));
        assert!(agenda.upcoming().copied().eq(0..MOST_JOBS));
    }
}
