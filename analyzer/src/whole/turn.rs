//! Runs single turns, and keeps what they meet.

use std::collections::{BTreeMap, BTreeSet};
use std::time::{Duration, Instant};

use foreclick_domain::{Address, Basis, Key, Object, Opacity};
use foreclick_graphs::Node;
use foreclick_graphs::events::Listen;
use foreclick_graphs::handler::Handler;
use foreclick_interpreter::observation::Observation;
use foreclick_interpreter::{
    self as interpreter, BUDGETS, Budget, Ending, Monitor, Path, Situation, Unfinished,
};
use foreclick_model::FunctionId;

use super::search::LoopState;
use super::writer::{LedgerWriter, TurnEnd};
use crate::events::{Recorder, Wiring};
use crate::ledger::{Effect, Ledger, Turn};
use crate::rules::Identity;
use crate::rules::{self, Context, Draft};

/// Where one path of a turn has left the program.
#[derive(Default)]
pub struct Arrival {
    pub situation: Situation,
    pub node: Node,
    pub turn: Option<u32>,
    pub is_sure: bool,
    pub has_tested_opaque: bool,
    /// The listeners that it has added.
    pub listens: Vec<Listen>,
}

/// The best occurrence of an alarm.
pub struct Sighting {
    pub draft: Draft,
    pub turn: u32,
    pub is_sure: bool,
    depth: u32,
}

/// What all turns of one callback have cost.
#[derive(Default)]
pub struct Tally {
    pub turns: usize,
    pub ticks: u64,
    pub time: Duration,
    pub unfinished: Option<Unfinished>,
    /// The first function of the app that it has run.
    pub function: Option<FunctionId>,
}

pub struct Runner<'p> {
    pub context: &'p Context<'p>,
    pub deadline: Instant,
    pub ledger: Ledger,
    pub sightings: BTreeMap<Identity, Sighting>,
    /// `None` is the start of the program.
    pub tallies: BTreeMap<Option<Handler>, Tally>,
    pub entered: BTreeSet<FunctionId>,
    pub opaque: BTreeMap<Opacity, u64>,
    pub wiring: Wiring,
}

struct Lookout<'a> {
    context: &'a Context<'a>,
    sightings: &'a mut BTreeMap<Identity, Sighting>,
    turn: u32,
    depth: u32,
    is_sure: bool,
    has_tested_opaque: bool,
}

impl Monitor for Lookout<'_> {
    fn observe(&mut self, observation: &Observation<'_>, path: &Path) -> bool {
        let Some(draft) = rules::draft(observation, self.context) else { return true };
        // An error that is thrown on purpose may answer a use that is wrong, or a value that never occurs.
        let is_conditional = self.has_tested_opaque || path.has_tested(Basis::OPAQUE);
        // No replay checks what the interpreter makes of a library, unless the bad value is the app's.
        let is_foreign =
            draft.origin.is_none() && observation.escaping().is_some_and(|it| it.is_in_a_library);
        let is_excused =
            (rules::traits(draft.rule).is_deliberate && is_conditional) || is_foreign || draft.is_tentative();
        let is_sure = self.is_sure && !path.is_doubted() && !is_excused;
        let identity = draft.identity();
        if self
            .sightings
            .get(&identity)
            .is_none_or(|known| (!is_sure, self.depth) < (!known.is_sure, known.depth))
        {
            self.sightings.insert(identity, Sighting { draft, turn: self.turn, is_sure, depth: self.depth });
        }
        true
    }
}

impl<'p> Runner<'p> {
    pub fn new(context: &'p Context<'p>, deadline: Instant) -> Self {
        let (ledger, sightings, tallies, entered, opaque, wiring) = Default::default();
        Self { context, deadline, ledger, sightings, tallies, entered, opaque, wiring }
    }

    /// Gives the states that it leads to, and its ticks.
    pub fn run(
        &mut self,
        hook: &Key,
        from: &LoopState,
        entry: Object,
        salt: u64,
        turn: Turn,
    ) -> (Vec<Arrival>, u64) {
        let (number, first_edge, started) =
            (self.ledger.turns.len() as u32, self.ledger.edges.len(), Instant::now());
        let Turn { handler, is_sure, is_joined, depth, .. } = turn;
        let ticks = match handler {
            None => BUDGETS.program_start,
            Some(_) if turn.is_joined => BUDGETS.joined_turn,
            Some(_) => BUDGETS.turn,
        };
        self.ledger.turns.push(turn);
        let node = self.ledger.add(Effect::Turn(handler), 0, is_sure, handler.map(|_| from.node).as_slice());
        let mut situation = from.situation.clone();
        situation.heap.insert(Address::ENTRY, entry);
        let (context, has_tested_opaque) = (self.context, from.has_tested_opaque);
        situation.faults = self.ledger.faults.clone();
        self.ledger.unset_reads.clear();
        let sightings = &mut self.sightings;
        let mut lookout = Lookout { context, sightings, turn: number, depth, is_sure, has_tested_opaque };
        let mut writer = LedgerWriter { ledger: &mut self.ledger, ends: Vec::new() };
        let mut recorder = Recorder::new(context.follows_events);
        let mut run = interpreter::run_turn(
            context.program,
            interpreter::Turn { hook, from: situation, is_joined, salt, mark: node },
            Budget { ticks, deadline: Some(self.deadline), varies_random: true },
            &mut (&mut (&mut writer, &mut recorder), &mut lookout),
        );
        let ends = writer.ends;
        self.ledger.faults = run.faults;
        tracing::debug!(
            number,
            ?handler,
            is_sure,
            run.ticks,
            paths = run.endings.len(),
            ?run.unfinished,
            "turn"
        );

        let tally = self.tallies.entry(handler).or_default();
        (tally.turns, tally.ticks) = (tally.turns + 1, tally.ticks + run.ticks);
        tally.time += started.elapsed();
        tally.unfinished = tally.unfinished.or(run.unfinished.filter(|_| !from.is_joined));
        tally.function = tally.function.or(run.entered.first().copied());
        self.ledger.turns[number as usize].has_run_the_app = !run.entered.is_empty();
        self.entered.append(&mut run.entered);
        self.wiring.absorb(&recorder.wiring);
        for (reason, count) in run.opaque {
            let total = self.opaque.entry(reason).or_default();
            *total = count.max(*total);
        }
        let heaps = run.endings.into_iter().filter_map(|ending| match ending {
            Ending::Finished(heap) => Some(heap),
            Ending::Threw(error) => {
                tracing::debug!(number, error, "threw");
                None
            }
            Ending::Abandoned => None,
        });
        let arrival = |((mut heap, facts), end): ((foreclick_domain::Heap, _), TurnEnd)| {
            heap.insert(Address::ENTRY, Object::bare());
            let mut situation = Situation::from(heap);
            situation.facts = facts;
            let listen = |node: Node| match self.ledger.entries[node as usize].effect {
                Effect::Listen { listen, .. } => Some(listen),
                _ => None,
            };
            Arrival {
                situation,
                node: end.node,
                turn: Some(number),
                is_sure: is_sure && end.is_sure,
                has_tested_opaque: end.has_tested_opaque,
                listens: self
                    .ledger
                    .leading_to(end.node, first_edge)
                    .into_iter()
                    .filter_map(listen)
                    .collect(),
            }
        };
        (heaps.zip(run.final_facts).zip(ends).map(arrival).collect(), run.ticks)
    }
}
