//! Searches for the order of events that makes a handler fail.
//!
//! From a recorded state it performs whole user actions in the interpreter, and each end state is the start of the
//! next. The result is a graph of states whose paths are witnesses. Three things keep it from trying all orders:
//!
//! - `outline`: orders that leave the app in one state are one node.
//! - `dependence`: an action follows another only if it reads what the other wrote, or a third reads from both.
//! - `novelty`: a state comes up the sooner, the fewer of its facts it takes to make a set that is new.
//!
//! One thread decides, and the others perform its next moves for it; see `lookahead`.

mod action;
mod advance;
mod agenda;
mod change;
mod dependence;
mod enact;
mod foresee;
mod heard;
mod lookahead;
mod novelty;
mod outline;
mod outside;
mod pattern;
mod perform;
mod play;
mod repeat;
mod results;
mod state;
mod supply;
#[cfg(test)]
mod tests;
mod trace;
mod vary;

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Instant;

use foreclick_domain::{Reason, Start};
use foreclick_interpreter::{BUDGETS, Inputs, Monitor, Situation};
use foreclick_model::{EventSet, FunctionId, Gesture};
use foreclick_solver::Assignment;
use rustc_hash::FxHashMap;

use self::action::Action;
use self::advance::MoveResult;
use self::agenda::Agenda;
use self::dependence::{Dependence, Relation};
use self::foresee::Helpers;
use self::lookahead::Lookahead;
use self::novelty::Novelty;
use self::outline::{AppData, Baseline};
pub use self::pattern::learn;
use self::perform::Performer;
use self::play::ActionRun;
use self::play::{Move, Player};
use self::repeat::Repeats;
pub use self::results::Results;
use self::state::SearchNode;
use self::vary::Variations;
use crate::rules::Context;

const RANK_OF_LONG_SHOTS: u32 = 10;

/// The rank at which a recorded state other than the first comes up, and the distance that it starts with.
const RANK_OF_A_ROOT: u32 = 4;
const HANDICAP: u32 = 7;
/// What an action that only combines with the last adds to its state's rank.
const DELAY_OF_COMBINING: u32 = 2;
const DELAY_OF_OVERWRITING: u32 = 2;

/// Why a recorded state is a place to search from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SeedKind {
    /// The app has just loaded, or a lead has ended here.
    Prime,
    Idle,
    /// The page is loading, and the call at the entry is the last script's or a listener's for the load.
    LoadEnds,
    /// Later scripts are still to run, so it yields only leads.
    LoadGoesOn,
}

enum Job {
    TakeUp {
        start: Start,
        seed_kind: SeedKind,
    },
    /// From a fresh state all actions are tried, related or not.
    Expand {
        state: Arc<SearchNode>,
        is_fresh: bool,
    },
    /// One action of an expansion, put off for its cost.
    Try {
        state: Arc<SearchNode>,
        action: Action,
        delay: u32,
    },
    Repeat {
        state: Arc<SearchNode>,
        repeated: Move,
        key: u64,
    },
    Supply(supply::Need),
}

struct Root {
    baseline: Baseline,
    novelty: Novelty,
}

/// It can be put aside and taken up again, with more recorded states.
#[derive(Default)]
pub struct Search {
    pub results: Results,
    pub ticks: u64,
    /// How many actions it has performed.
    pub moves: u64,
    /// How many of them had been performed ahead of their turn. Nothing else depends on the number of threads.
    pub moves_ahead: u64,
    last_discovery: u64,
    least_ticks: u64,
    agenda: Agenda<Job>,
    roots: Vec<Root>,
    app_data: AppData,
    dependence: Dependence,
    variations: Variations,
    repeats: Repeats,
    /// The ticks that each family has lately taken in one state, with all its choices.
    costs: FxHashMap<u64, u64>,
    /// Whether a move has waited for a reply that the browser had not seen.
    pub has_lacked_replies: bool,
}

/// A search at work.
struct Round<'a> {
    search: &'a mut Search,
    context: &'a Context<'a>,
    performer: Performer<'a>,
    helpers: Option<Helpers<'a>>,
    functions_run: &'a BTreeSet<FunctionId>,
    /// Set during a load whose states lack later scripts.
    wants_only_leads: bool,
    /// Past this count of ticks, an expansion leaves its other actions to the next call.
    overdue: u64,
}

impl Search {
    pub fn add(&mut self, start: Start, seed_kind: SeedKind) {
        let rank = match seed_kind {
            SeedKind::Prime => 0,
            SeedKind::LoadEnds | SeedKind::LoadGoesOn => 1,
            SeedKind::Idle => RANK_OF_A_ROOT,
        };
        self.agenda.push(rank, Job::TakeUp { start, seed_kind });
        self.least_ticks = self.ticks + BUDGETS.later_states;
    }

    /// Forgets all states, but not what was found in them.
    pub fn start_over(&mut self) {
        let results = std::mem::take(&mut self.results).without_coverage();
        *self = Self {
            results,
            ticks: self.ticks,
            moves: self.moves,
            moves_ahead: self.moves_ahead,
            last_discovery: self.ticks,
            ..Self::default()
        };
    }

    pub fn is_at_rest(&self) -> bool {
        self.agenda.next_rank().is_none_or(|rank| {
            let patience = if rank < RANK_OF_LONG_SHOTS {
                BUDGETS.search_patience
            } else {
                BUDGETS.search_patience_with_long_shots
            };
            self.ticks >= self.least_ticks.max(self.last_discovery + patience)
        })
    }

    /// Goes on for about this many ticks. `functions_run` are those that the browser has run.
    pub fn go_on(
        &mut self,
        context: &Context,
        functions_run: &BTreeSet<FunctionId>,
        ticks: u64,
        deadline: Instant,
    ) {
        let limit = self.ticks.saturating_add(ticks);
        let mut round = Round {
            overdue: limit.saturating_add(ticks),
            ..Round::new(self, context, functions_run, deadline)
        };
        let idle_threads = rayon::current_num_threads() - 1;
        // Under a limit on contexts each run learns from those before it, so none can go ahead of its turn.
        if idle_threads == 0 || context.program.policy.context_depth.is_some() {
            return round.work_off(limit);
        }
        let lookahead = &Lookahead::new(round.performer, idle_threads);
        rayon::in_place_scope(|scope| {
            let spawn = &|| scope.spawn(|_| lookahead.help());
            Round { helpers: Some(Helpers { lookahead, spawn }), ..round }.work_off(limit);
        });
    }
}

impl<'a> Round<'a> {
    fn new(
        search: &'a mut Search,
        context: &'a Context<'a>,
        functions_run: &'a BTreeSet<FunctionId>,
        deadline: Instant,
    ) -> Self {
        let player = Player {
            program: context.program,
            follows_events: context.follows_events,
            deadline,
            is_speculative: false,
        };
        let performer = Performer { context, player, relevant: heard::named_in(context.vocabulary) };
        Self {
            search,
            context,
            performer,
            helpers: None,
            functions_run,
            wants_only_leads: false,
            overdue: u64::MAX,
        }
    }

    /// Does jobs until the search has taken `limit` ticks in all.
    fn work_off(&mut self, limit: u64) {
        while !self.search.is_at_rest() && self.search.ticks < limit && !self.is_late() {
            let Some((rank, job)) = self.search.agenda.pop() else { break };
            tracing::trace!(rank, self.search.ticks, self.search.moves, "job");
            if !matches!(job, Job::Expand { .. }) {
                self.look_ahead();
            }
            match job {
                Job::TakeUp { start, seed_kind } => self.take_up(&start, seed_kind),
                Job::Expand { state, is_fresh } => self.expand(&state, is_fresh, rank),
                Job::Try { state, action, delay } => self.try_action(&state, action, delay),
                Job::Repeat { state, repeated, key } => self.repeat(state, &repeated, key),
                Job::Supply(need) => self.supply(&need),
            }
            if let Some(helpers) = self.helpers {
                helpers.lookahead.end_job();
            }
        }
    }

    fn is_late(&self) -> bool {
        foreclick_interpreter::has_passed(self.performer.player.deadline)
    }

    fn run(
        &mut self,
        from: &Situation,
        action: Action,
        turn: u64,
        inputs: Inputs,
        monitor: &mut dyn Monitor,
    ) -> ActionRun {
        let run = self.performer.player.run(from, action, turn, inputs, monitor);
        self.count(action, inputs, &run);
        run
    }

    fn count(&mut self, action: Action, inputs: Inputs, run: &ActionRun) {
        self.search.ticks += run.ticks;
        self.search.has_lacked_replies |= run.has_met(Reason::ReplyNotRecorded);
        let values =
            |choices: &Assignment| choices.iter().map(|choice| choice.value.clone()).collect::<Vec<_>>();
        tracing::trace!(?action.gesture, chosen = ?inputs.chosen.map(values), guide = ?inputs.guide.map(values), run.ticks, paths = run.endings.len(), ?run.opaque, "ran");
    }

    fn take_up(&mut self, start: &Start, seed_kind: SeedKind) {
        if let SeedKind::LoadEnds | SeedKind::LoadGoesOn = seed_kind {
            self.wants_only_leads = seed_kind == SeedKind::LoadGoesOn;
            self.try_action(
                &Self::before_load(start, HANDICAP),
                Action::new(Gesture::Load, None, 0, EventSet::NONE),
                0,
            );
            self.wants_only_leads = false;
            return;
        }
        let handicap = match seed_kind {
            SeedKind::Prime if self.search.roots.is_empty() => 0,
            SeedKind::Prime => HANDICAP / 2,
            _ => HANDICAP,
        };
        let Some(state) = self.arrive(start, handicap) else { return };
        self.search.results.add_families(state.actions.iter().map(|action| action.family));
        self.expand(&state, true, handicap.min(RANK_OF_A_ROOT));
    }

    fn expand(&mut self, state: &Arc<SearchNode>, is_fresh: bool, rank: u32) {
        tracing::trace!(
            is_fresh,
            "from {:?}",
            state.lineage.trail.witness().steps.iter().map(|it| it.sentence()).collect::<Vec<_>>()
        );
        let relations = self.search.dependence.relations(&state.actions, state.arrival.as_ref());
        self.expect(state, self.prompt_moves(state, &relations, is_fresh));
        self.look_ahead();
        for (&action, &relation) in state.actions.iter().zip(&relations) {
            match self.timing(state, action, relation, is_fresh) {
                _ if self.is_late() => break,
                None => {}
                Some((0, delay)) if self.search.ticks < self.overdue => self.try_action(state, action, delay),
                Some((wait, delay)) => {
                    self.search.agenda.push(rank + wait, Job::Try { state: state.clone(), action, delay })
                }
            }
        }
    }

    /// How many ranks an action of an expansion waits, and what it adds to the rank of the state that it leads to.
    /// `None` if it is not worth trying.
    fn timing(
        &self,
        state: &SearchNode,
        action: Action,
        relation: Relation,
        is_fresh: bool,
    ) -> Option<(u32, u32)> {
        let delay = match relation {
            // Nothing has happened yet that could have taken the cover away.
            _ if action.is_covered && state.lineage.moves == 0 => return None,
            Relation::Follows => 0,
            Relation::Combines => DELAY_OF_COMBINING,
            Relation::Unrelated if is_fresh => DELAY_OF_COMBINING,
            Relation::Unrelated | Relation::Idle => return None,
        };
        // A second text or option replaces the first.
        let overwrites = matches!(action.gesture, Gesture::Type | Gesture::Choose)
            && state.arrival.as_ref().is_some_and(|last| last.family == action.family);
        let cost = self.search.costs.get(&action.family).map_or(0, |ticks| ticks / BUDGETS.cheap_action);
        let wait = (cost + 1).ilog2() / if is_fresh { 2 } else { 1 }
            + if overwrites { DELAY_OF_OVERWRITING } else { 0 };
        Some((wait, delay))
    }

    /// The moves that an expansion would make at once, if no cost changed meanwhile.
    fn prompt_moves(
        &self,
        state: &SearchNode,
        relations: &[Relation],
        is_fresh: bool,
    ) -> impl Iterator<Item = Move> {
        state.actions.iter().zip(relations).filter_map(move |(&action, &relation)| {
            let (wait, _) = self.timing(state, action, relation, is_fresh)?;
            (wait == 0).then(|| Move::plain(action))
        })
    }

    fn try_action(&mut self, from: &Arc<SearchNode>, action: Action, delay: u32) {
        let before = self.search.ticks;
        let usual = self.pursue(from, &Move::plain(action), delay);
        if !usual.inputs.is_empty() {
            self.vary(from, action, usual, delay);
        }
        let spent = self.search.ticks - before;
        self.search
            .costs
            .entry(action.family)
            .and_modify(|cost| *cost = (3 * *cost + spent) / 4)
            .or_insert(spent);
    }

    /// Makes a move, and puts all that follows from it on the agenda.
    fn pursue(&mut self, from: &Arc<SearchNode>, planned: &Move, delay: u32) -> MoveResult {
        let outcome = self.make(from, planned);
        // The browser has recorded the usual load, but for the closures of code made from text, such as a template's.
        let is_recorded =
            planned.action.gesture == Gesture::Load && outcome.inputs.is_empty() && !outcome.has_evaluated;
        if !is_recorded {
            self.enqueue(&outcome, delay);
            self.consider_repeating(from, planned, &outcome);
        }
        self.follow_open_inputs(from, planned, &outcome);
        outcome
    }
}
