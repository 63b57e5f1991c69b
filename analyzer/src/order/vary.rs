//! Chooses inputs for actions.
//!
//! States are concrete, so that a long sequence loses no precision. Each move that reads inputs is also run with
//! those left open, and the turns that it did not take suggest other values. Where an input outlives its action, a
//! second form of the state keeps it open for a few more, so that a later handler's tests can choose what is typed earlier.

use std::collections::VecDeque;
use std::sync::Arc;

use foreclick_domain::{Basis, InputKind, Value, mix, slots};
use foreclick_interpreter::{BUDGETS, Inputs, Silent, Situation};
use foreclick_solver::{Assignment, Choice, solve};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Round;
use super::action::Action;
use super::advance::MoveResult;
use super::change::{Change, values};
use super::novelty::Newness;
use super::play::ActionRun;
use super::play::Move;
use super::state::SearchNode;

const MOVES_WITH_OPEN_INPUTS: usize = 3;
const DELAY_OF_A_MARKER: u32 = 2;
/// How many choices one action gets in one state, and how many of them may be for a library's tests alone.
const MOST_CHOICES: usize = 24;
const CHOICES_FOR_LIBRARIES: usize = 3;
/// An action that draws more random numbers than this has them fixed.
const MOST_OPEN_DRAWS: usize = 6;
/// What the solver costs, in ticks.
const TICKS_OF_SOLVING: u64 = 8_000;
/// Runs with open inputs may take this many ticks more than their share.
const HEAD_START: u64 = 1_500_000;

/// A state in which the inputs of an earlier move are still open.
pub struct OpenInputs {
    origin: Arc<SearchNode>,
    first: Move,
    later: Vec<Move>,
    situation: Situation,
    conditions: Vec<Value>,
}

#[derive(Default)]
pub struct Variations {
    /// What a costly move has suggested, by a hash of its root, family and choices, and the course that it took.
    suggestions: FxHashMap<u64, Vec<Assignment>>,
    solutions: FxHashMap<u64, Option<Assignment>>,
    /// The sequences that runs with open inputs have gone through or suggested.
    followed: FxHashSet<u64>,
    ticks_with_open_inputs: u64,
    /// The fields that have had a marker, by a hash of that and of the root, family and course of the move.
    marked: FxHashSet<u64>,
}

/// The forks that the choices for one action have taken or been sent to.
#[derive(Default)]
struct Covered {
    forks: FxHashSet<u64>,
    for_libraries: usize,
}

fn fingerprint(choices: &[Choice]) -> u64 {
    let of = |Choice { input, value }: &Choice| {
        mix(mix(input.kind as u64, input.subject.fingerprint()), value.fingerprint())
    };
    choices.iter().map(of).fold(0, mix)
}

fn hash_of(conditions: &[Value]) -> u64 {
    let on_inputs = conditions.iter().filter(|condition| condition.basis().contains(Basis::INPUT));
    on_inputs.map(Value::fingerprint).fold(0, mix)
}

impl Round<'_> {
    /// Makes the action with inputs for each way through it. `usual` is what it did with the usual ones.
    pub(super) fn vary(&mut self, from: &Arc<SearchNode>, action: Action, usual: MoveResult, delay: u32) {
        let draws = usual.inputs.iter().filter(|it| it.input.kind == InputKind::Random).count();
        // An answer lists only what differs from the usual, so it holds only where that is the same.
        let salt = fingerprint(&usual.inputs);
        let (mut usual, mut made, mut covered) = (Some(usual), Vec::new(), Covered::default());
        let mut pending = VecDeque::from([Assignment::new()]);
        while let Some(choices) = pending.pop_front().filter(|_| made.len() < MOST_CHOICES && !self.is_late())
        {
            let chosen = fingerprint(&choices);
            if made.contains(&chosen) {
                continue;
            }
            made.push(chosen);
            let played = Move { action, choices };
            let outcome = usual.take().unwrap_or_else(|| self.pursue(from, &played, delay));
            let key = [action.family, chosen, outcome.course].into_iter().fold(from.lineage.root as u64, mix);
            let is_worth_a_run = outcome.ticks <= BUDGETS.cheap_move
                || (outcome.newness == Some(Newness::Fact) && outcome.ticks <= 10 * BUDGETS.cheap_move);
            if let Some(known) = self.search.variations.suggestions.get(&key).filter(|_| !is_worth_a_run) {
                pending.extend(known.iter().cloned());
                self.expect_choices(from, action, &pending, &made);
                continue;
            }
            let inputs =
                Inputs { chosen: None, guide: Some(&played.choices), with_random: draws <= MOST_OPEN_DRAWS };
            let run = self.run(&from.situation, action, Self::turn(from), inputs, &mut Silent);
            let suggestions = self.suggest(&run, &[], salt, &mut covered);
            pending.extend(suggestions.iter().cloned());
            self.expect_choices(from, action, &pending, &made);
            self.search.variations.suggestions.insert(key, suggestions);
            if let Some((state, open_inputs)) = outcome.state.zip(OpenInputs::of(from, &played, &run)) {
                let _ = state.open_inputs.set(open_inputs);
                // Inputs stay open for a few moves, and a marker for any number, and through a reload.
                let occasion =
                    [action.family, outcome.course].into_iter().fold(from.lineage.root as u64, mix);
                for (key, marked) in self.marked_moves(&played, &outcome.inputs, &from.situation.heap) {
                    if self.search.variations.marked.insert(mix(occasion, key)) {
                        self.pursue(from, &marked, delay + DELAY_OF_A_MARKER);
                    }
                }
            }
        }
    }

    fn expect_choices(
        &self,
        from: &Arc<SearchNode>,
        action: Action,
        pending: &VecDeque<Assignment>,
        made: &[u64],
    ) {
        let new = pending.iter().filter(|choices| !made.contains(&fingerprint(choices)));
        self.expect(
            from,
            new.take(MOST_CHOICES - made.len()).map(|choices| Move { action, choices: choices.clone() }),
        );
    }

    /// Inputs for the turns that a run did not take, and no other has.
    fn suggest(
        &mut self,
        run: &ActionRun,
        earlier: &[Value],
        salt: u64,
        covered: &mut Covered,
    ) -> Vec<Assignment> {
        covered.forks.extend(&run.taken);
        let mut all = Vec::new();
        for turn in &run.untaken {
            if covered.forks.contains(&turn.hash)
                || (!turn.concerns_app && covered.for_libraries >= CHOICES_FOR_LIBRARIES)
            {
                continue;
            }
            let conditions = [earlier, &turn.conditions].concat();
            let steps = &mut self.search.ticks;
            let solution =
                self.search.variations.solutions.entry(mix(hash_of(&conditions), salt)).or_insert_with(
                    || {
                        *steps += TICKS_OF_SOLVING;
                        solve(&conditions, 1).pop()
                    },
                );
            if let Some(choices) = solution {
                covered.forks.insert(turn.hash);
                covered.for_libraries += usize::from(!turn.concerns_app);
                all.push(choices.clone());
            }
        }
        all
    }

    /// Makes a move with a state's open inputs too, and goes through the sequence again with each input that this suggests.
    pub(super) fn follow_open_inputs(&mut self, from: &SearchNode, played: &Move, outcome: &MoveResult) {
        let Some(open_inputs) = from.open_inputs.get().filter(|_| outcome.has_run_app) else { return };
        let later = [&open_inputs.later[..], std::slice::from_ref(played)].concat();
        let of_move = |it: &Move| {
            mix(mix(it.action.family, it.action.target.map_or(0, |at| at.bits())), fingerprint(&it.choices))
        };
        let sequence = later.iter().map(of_move).fold(open_inputs.first.action.family, mix);
        let variations = &mut self.search.variations;
        let is_affordable = variations.ticks_with_open_inputs <= self.search.ticks / 4 + HEAD_START;
        if !is_affordable || !variations.followed.insert(mix(sequence, hash_of(&open_inputs.conditions))) {
            return;
        }
        let before = self.search.ticks;
        let inputs = Inputs {
            chosen: Some(&played.choices),
            guide: Some(&open_inputs.first.choices),
            with_random: false,
        };
        let run = self.run(&open_inputs.situation, played.action, Self::turn(from), inputs, &mut Silent);
        let salt = mix(open_inputs.origin.outline.identity, open_inputs.origin.lineage.root as u64);
        for choices in self.suggest(&run, &open_inputs.conditions, salt, &mut Covered::default()) {
            if self.search.variations.followed.insert(mix(mix(sequence, salt), fingerprint(&choices))) {
                self.go_through(&open_inputs.origin, Move { choices, ..open_inputs.first.clone() }, &later);
            }
        }
        let goes_on = later.len() < MOVES_WITH_OPEN_INPUTS && outcome.newness.is_some();
        if let Some((state, next)) =
            outcome.state.as_ref().filter(|_| goes_on).zip(open_inputs.after(&run, later))
        {
            let _ = state.open_inputs.set(next);
        }
        self.search.variations.ticks_with_open_inputs += self.search.ticks - before;
    }

    fn go_through(&mut self, origin: &Arc<SearchNode>, first: Move, later: &[Move]) {
        let mut outcome = self.make(origin, &first);
        for planned in later {
            // Only the end is worth going on from, unless the new inputs have found something on the way.
            if outcome.is_discovery {
                self.enqueue(&outcome, 0);
            }
            let Some(state) = outcome.state else { return };
            let Some(action) = state.offered(planned.action) else { return };
            outcome = self.make(&state, &Move { action, ..planned.clone() });
        }
        self.enqueue(&outcome, 2);
    }
}

impl OpenInputs {
    /// `None` unless the move leaves an input in the heap. A field's own text does not count, since any later
    /// action may choose that anew.
    fn of(origin: &Arc<SearchNode>, first: &Move, run: &ActionRun) -> Option<Self> {
        let (mut situation, conditions) = run.situations().next()?;
        let change = Change::between(&origin.situation.heap, &mut situation.heap);
        let objects =
            change.altered.iter().chain(&change.made).filter_map(|&address| situation.heap.get(address));
        let mut data = objects.filter(|object| object.get(slots::node_type()).is_none()).flat_map(values);
        let keeps_an_input = data.any(|value| situation.facts.resolve(value).basis().contains(Basis::INPUT));
        drop(data);
        let (origin, first, conditions) = (origin.clone(), first.clone(), conditions.to_vec());
        keeps_an_input.then_some(Self { origin, first, later: Vec::new(), situation, conditions })
    }

    fn after(&self, run: &ActionRun, later: Vec<Move>) -> Option<Self> {
        let (mut situation, conditions) = run.situations().next()?;
        Change::between(&self.situation.heap, &mut situation.heap);
        let conditions = [&self.conditions[..], conditions].concat();
        Some(Self { origin: self.origin.clone(), first: self.first.clone(), later, situation, conditions })
    }
}
