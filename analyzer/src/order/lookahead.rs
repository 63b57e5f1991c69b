//! Lets idle threads perform the moves that the search is likely to make next.
//!
//! The search itself stays on one thread, and takes a result only when it gets to that very move. A move that is
//! ahead of its turn changes nothing that another can see. So the search goes the same way with any number of threads.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use foreclick_solver::Choice;

use super::Round;
use super::perform::{Performance, Performer};
use super::play::{Move, Player};
use super::state::SearchNode;

/// A result holds all that its run has made, garbage included, so only this many may wait to be taken.
const MOST_RESULTS: usize = 32;
/// A result that has not been expected for this many jobs is dropped.
const JOBS_OF_A_RESULT: u64 = 4;

pub struct Lookahead<'a> {
    performer: Performer<'a>,
    most_helpers: usize,
    board: Mutex<Board>,
    has_finished: Condvar,
}

#[derive(Default)]
struct Board {
    /// The one that will be needed first is first.
    entries: Vec<Entry>,
    helpers: usize,
    /// The number of the search's current job.
    job: u64,
}

struct Entry {
    from: Arc<SearchNode>,
    played: Move,
    /// The job during which it was last expected.
    job: u64,
    status: Status,
}

enum Status {
    Waiting,
    Running,
    /// With whether the app was open to other sites before it began, which decides what a move may read.
    Finished(Box<Performance>, bool),
}

impl Board {
    fn position(&self, from: &Arc<SearchNode>, played: &Move) -> Option<usize> {
        let is_same =
            |(one, other): (&Choice, &Choice)| one.input.id() == other.input.id() && one.value == other.value;
        self.entries.iter().position(|entry| {
            Arc::ptr_eq(&entry.from, from)
                && entry.played.action == played.action
                && entry.played.choices.len() == played.choices.len()
                && entry.played.choices.iter().zip(&played.choices).all(is_same)
        })
    }

    /// The position of the next move to perform.
    fn next(&self) -> Option<usize> {
        let begun = self.entries.iter().filter(|entry| !entry.is_waiting()).count();
        if begun < MOST_RESULTS { self.entries.iter().position(Entry::is_waiting) } else { None }
    }
}

impl Entry {
    fn is_waiting(&self) -> bool {
        matches!(self.status, Status::Waiting)
    }
}

impl<'a> Lookahead<'a> {
    pub fn new(performer: Performer<'a>, most_helpers: usize) -> Self {
        let performer =
            Performer { player: Player { is_speculative: true, ..performer.player }, ..performer };
        Self { performer, most_helpers, board: Mutex::default(), has_finished: Condvar::new() }
    }

    /// How many moves it takes to keep all threads busy.
    pub fn width(&self) -> usize {
        2 * (self.most_helpers + 1)
    }

    pub fn expected(&self) -> usize {
        let board = self.board();
        board.entries.iter().filter(|entry| entry.job == board.job).count()
    }

    /// Gives up the moves that were expected and have not been begun.
    pub fn end_job(&self) {
        let mut board = self.board();
        board.job += 1;
        let job = board.job;
        board.entries.retain(|entry| match entry.status {
            Status::Waiting => false,
            Status::Running => true,
            Status::Finished(..) => job - entry.job <= JOBS_OF_A_RESULT,
        });
    }

    /// Notes moves, to be performed before all others if they are urgent, and else after them.
    pub fn expect(&self, from: &Arc<SearchNode>, moves: impl Iterator<Item = Move>, is_urgent: bool) {
        let mut board = self.board();
        let (job, mut new) = (board.job, Vec::new());
        for played in moves {
            match board.position(from, &played) {
                Some(known) => board.entries[known].job = job,
                None => new.push(Entry { from: from.clone(), played, job, status: Status::Waiting }),
            }
        }
        let at = if is_urgent { 0 } else { board.entries.len() };
        board.entries.splice(at..at, new);
    }

    /// How many more threads should call [`Self::help`]. They count as helping from now on.
    pub fn hire(&self) -> usize {
        let mut board = self.board();
        if board.next().is_none() {
            return 0;
        }
        let waiting = board.entries.iter().filter(|entry| entry.is_waiting()).count();
        let hired = waiting.min(self.most_helpers - board.helpers);
        board.helpers += hired;
        hired
    }

    /// Performs moves until none is left.
    pub fn help(&self) {
        let mut board = self.board();
        while let Some(next) = board.next() {
            board = self.perform(board, next);
        }
        board.helpers -= 1;
    }

    /// Takes a move off the board, with its result if it has one that holds. While another thread is at it, this one
    /// performs later moves.
    pub fn take(&self, from: &Arc<SearchNode>, played: &Move) -> Option<Performance> {
        let mut board = self.board();
        loop {
            let position = board.position(from, played)?;
            board = match (&board.entries[position].status, board.next()) {
                (Status::Running, Some(next)) => self.perform(board, next),
                (Status::Running, None) => {
                    self.has_finished.wait(board).unwrap_or_else(PoisonError::into_inner)
                }
                _ => {
                    let Status::Finished(performance, was_open) = board.entries.remove(position).status
                    else {
                        return None;
                    };
                    return (was_open == self.is_open() && !performance.run.is_void).then_some(*performance);
                }
            };
        }
    }

    fn perform<'b>(&'b self, mut board: MutexGuard<'b, Board>, position: usize) -> MutexGuard<'b, Board> {
        let entry = &mut board.entries[position];
        entry.status = Status::Running;
        let (from, played) = (entry.from.clone(), entry.played.clone());
        drop(board);
        let was_open = self.is_open();
        let result =
            catch_unwind(AssertUnwindSafe(|| self.performer.perform(&from, &played, Round::turn(&from))));
        let mut board = self.board();
        if let Some(position) = board.position(&from, &played) {
            match result {
                Ok(performance) => {
                    board.entries[position].status = Status::Finished(performance.into(), was_open)
                }
                // If the search gets to this move, it meets the panic itself.
                Err(_) => drop(board.entries.remove(position)),
            }
        }
        self.has_finished.notify_all();
        board
    }

    fn is_open(&self) -> bool {
        self.performer.player.program.policy.is_open_to_outside()
    }

    fn board(&self) -> MutexGuard<'_, Board> {
        self.board.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
