//! Which moves the search expects to make, and how it gets their results. A wrong guess costs only time.

use std::sync::Arc;

use super::lookahead::Lookahead;
use super::perform::Performance;
use super::play::Move;
use super::state::SearchNode;
use super::{Job, Round};

#[derive(Clone, Copy)]
pub struct Helpers<'a> {
    pub lookahead: &'a Lookahead<'a>,
    /// Has an idle thread call [`Lookahead::help`].
    pub spawn: &'a dyn Fn(),
}

impl Helpers<'_> {
    fn wake(self) {
        (0..self.lookahead.hire()).for_each(|_| (self.spawn)());
    }
}

impl Round<'_> {
    /// The current job is about to make these moves. Those that fill in other fields first begin in unknown states.
    pub(super) fn expect(&self, from: &Arc<SearchNode>, moves: impl Iterator<Item = Move>) {
        let Some(helpers) = self.helpers else { return };
        let is_direct = |played: &Move| played.choices.iter().all(|choice| played.edit_for(choice).is_none());
        helpers.lookahead.expect(from, moves.filter(is_direct), true);
    }

    /// Adds the first moves of the next jobs, if the current one has too few for all threads.
    pub(super) fn look_ahead(&self) {
        let Some(Helpers { lookahead, .. }) = self.helpers else { return };
        for job in self.search.agenda.upcoming().take(lookahead.width()) {
            match job {
                _ if lookahead.expected() >= lookahead.width() => break,
                Job::Try { state, action, .. } => {
                    lookahead.expect(state, [Move::plain(*action)].into_iter(), false)
                }
                Job::Expand { state, is_fresh } => {
                    let relations = self.search.dependence.relations(&state.actions, state.arrival.as_ref());
                    lookahead.expect(state, self.prompt_moves(state, &relations, *is_fresh), false);
                }
                Job::TakeUp { .. } | Job::Repeat { .. } | Job::Supply(_) => {}
            }
        }
    }

    pub(super) fn perform(&mut self, from: &Arc<SearchNode>, played: &Move, turn: u64) -> Performance {
        let mut ready = None;
        if let Some(helpers) = self.helpers {
            if turn == Self::turn(from) {
                ready = helpers.lookahead.take(from, played);
            }
            helpers.wake();
        }
        self.search.moves_ahead += u64::from(ready.is_some());
        let performance = ready.unwrap_or_else(|| self.performer.perform(from, played, turn));
        performance.run.sinks.iter().for_each(|&sink| self.context.program.policy.meet(sink));
        performance
    }
}
