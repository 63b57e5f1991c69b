//! The part of a move that depends on nothing that the search has learnt, and so can be done on any thread.

use foreclick_interpreter::observation::Observation;
use foreclick_interpreter::{Inputs, Monitor, Path, Situation};
use foreclick_model::EventSet;

use super::action::Screen;
use super::change::Change;
use super::play::ActionRun;
use super::play::{Move, Player};
use super::state::SearchNode;
use crate::rules::{self, Context, Draft};

pub struct Performance {
    pub run: ActionRun,
    pub drafts: Vec<Draft>,
    /// `None` if no path finished.
    pub end: Option<End>,
}

/// Where the first path that finished has left the page.
pub struct End {
    pub situation: Situation,
    pub change: Change,
    pub screen: Screen,
}

#[derive(Clone, Copy)]
pub struct Performer<'a> {
    pub context: &'a Context<'a>,
    pub player: Player<'a>,
    pub relevant: EventSet,
}

impl Performer<'_> {
    pub fn perform(&self, from: &SearchNode, played: &Move, turn: u64) -> Performance {
        let mut drafts = Drafts { context: self.context, met: Vec::new() };
        let run = self.player.run(
            &from.situation,
            played.action,
            turn,
            Inputs::chosen(&played.choices),
            &mut drafts,
        );
        let end = run.situations().next().map(|(mut situation, _)| {
            let change = Change::between(&from.situation.heap, &mut situation.heap);
            End { screen: Screen::of(&situation.heap, self.relevant), situation, change }
        });
        Performance { run, drafts: drafts.met, end }
    }
}

struct Drafts<'a> {
    context: &'a Context<'a>,
    met: Vec<Draft>,
}

impl Monitor for Drafts<'_> {
    fn observe(&mut self, observation: &Observation<'_>, _: &Path) -> bool {
        let key = |draft: &Draft| (draft.span, draft.rule, draft.is_tentative());
        let is_new = |draft: &Draft| self.met.iter().all(|met| key(met) != key(draft));
        let draft = rules::draft(observation, self.context).filter(is_new);
        self.met.extend(draft);
        true
    }
}
