//! Works backwards from a handler that has got further than before, to the actions that write what it reads there.
//!
//! A fault behind several tests needs as many facts to meet. Going by novelty alone, the search would first try all
//! other sets of that size.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::play::Move;
use super::state::{Arrival, SearchNode};
use super::trace::Cell;
use super::{DELAY_OF_COMBINING, Job, Round};

const RANK: u32 = 1;
const MOST_WRITERS: usize = 12;

/// A move that has read cells which its family had never read.
pub struct Need {
    /// The state before it.
    state: Arc<SearchNode>,
    reader: Move,
    cells: FxHashSet<Cell>,
}

impl Round<'_> {
    /// To be called before the dependence has learnt of the run.
    pub(super) fn note_need(&mut self, state: &Arc<SearchNode>, reader: &Move, reads: &FxHashSet<Cell>) {
        let cells = self.search.dependence.new_reads(reader.action.family, reads);
        if !cells.is_empty() && !self.wants_only_leads {
            let need = Need { state: Arc::clone(state), reader: reader.clone(), cells };
            self.search.agenda.push(RANK, Job::Supply(need));
        }
    }

    /// Makes the move again after each writer. A writer may undo the action before it, so that is also made again.
    pub(super) fn supply(&mut self, Need { state, reader, cells }: &Need) {
        let mut writers = self.search.dependence.writers(&state.actions, cells);
        writers.retain(|it| it.family != reader.action.family);
        writers.truncate(MOST_WRITERS);
        let last =
            state.arrival.as_ref().and_then(|last| state.actions.iter().find(|it| it.family == last.family));
        for &writer in writers {
            let Some(written) = self.go(state, &Move::plain(writer)) else { continue };
            self.go(&written, reader);
            let is_undone = |(was, now): (&Arrival, &Arrival)| !was.written.is_disjoint(&now.written);
            if let Some(&last) = last.filter(|last| last.family != writer.family)
                && state.arrival.as_ref().zip(written.arrival.as_ref()).is_some_and(is_undone)
                && let Some(restored) = self.go(&written, &Move::plain(last))
            {
                self.go(&restored, reader);
            }
        }
    }

    fn go(&mut self, from: &Arc<SearchNode>, planned: &Move) -> Option<Arc<SearchNode>> {
        let action = from.offered(planned.action).filter(|_| !self.is_late())?;
        self.pursue(from, &Move { action, choices: planned.choices.clone() }, DELAY_OF_COMBINING).state
    }
}
