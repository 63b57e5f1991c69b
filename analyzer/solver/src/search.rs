//! Best-first search for the values of one group of inputs.

use std::cmp::Reverse;

use foreclick_domain::{Value, mix};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::machine::Machine;
use crate::moves::{Mover, is_free_text};
use crate::problem::{Form, NodeId, Problem};
use crate::{address, taste};

/// The steps that one group may take, counted in operations.
const BUDGET: usize = 60_000;
/// The steps for making a solution simpler, and those for finding others near it.
const POLISHING_BUDGET: usize = 8_000;
/// The bookkeeping of one attempt, in steps.
const ATTEMPT: usize = 4;

/// How many of a state's false conditions its moves aim at.
const AIMS: usize = 2;
/// A condition with more inputs than this has too many moves to try them all each time.
const CROWD: usize = 4;
/// How much less promising a set of false conditions looks after each expansion that got no nearer.
const FATIGUE: f64 = 0.4;
/// Keeps the search from settling for values on which an operation gives up, unless it finds no others.
const GIVEN_UP: f64 = 0.5;

#[derive(Clone)]
pub struct Solution {
    pub values: Vec<Value>,
    pub cost: u64,
    pub is_undecided: bool,
    /// The kind of each input and of each value that is computed from them.
    kinds: Vec<u64>,
}

struct Candidate {
    values: Vec<Value>,
    penalty: f64,
    cost: u64,
    plateau: usize,
    /// Whether an expansion of it was cut short.
    is_resumed: bool,
}

/// The states in which the same conditions are false.
struct Plateau {
    least_penalty: f64,
    fatigue: f64,
}

pub struct Search<'a> {
    pub problem: &'a Problem,
    pub machine: Machine<'a>,
    budget: usize,
    tried: FxHashSet<u64>,
    frontier: Vec<Candidate>,
    plateaus: Vec<Plateau>,
    plateau_ids: FxHashMap<u64, usize>,
    /// A penalty below this ends the current expansion.
    good_enough: f64,
    has_advanced: bool,
    solutions: Vec<Solution>,
    last_resort: Option<Solution>,
}

pub fn simplest(problem: &Problem) -> Option<Solution> {
    let mut search = Search::new(problem);
    let mut mover = Mover::new(problem);
    let usual = search.machine.inputs().to_vec();
    search.attempt(&usual);
    while search.solutions.is_empty()
        && search.has_budget()
        && let Some(state) = search.most_promising()
    {
        search.expand(state, &mut mover);
    }
    let Some(first) = search.simplest() else { return search.last_resort };
    search.budget = search.machine.steps + POLISHING_BUDGET;
    search.simplify(first.values);
    search.simplest()
}

/// Up to `limit` solutions near a known one: the simplest, and then each time the one that differs most
/// from those before.
pub fn variations(problem: &Problem, known: &Solution, limit: usize) -> Vec<Solution> {
    let mut search = Search::new(problem);
    search.budget = search.machine.steps + POLISHING_BUDGET;
    search.tried.insert(fingerprint(&known.values));
    search.solutions.push(known.clone());
    search.vary(&known.values, &mut Mover::new(problem));
    most_different(search.solutions, limit)
}

impl<'a> Search<'a> {
    fn new(problem: &'a Problem) -> Self {
        Self {
            problem,
            machine: Machine::new(problem),
            // A long path must still get a fair number of attempts.
            budget: BUDGET.max(problem.nodes.len() * 300),
            tried: FxHashSet::default(),
            frontier: Vec::new(),
            plateaus: Vec::new(),
            plateau_ids: FxHashMap::default(),
            good_enough: 0.0,
            has_advanced: false,
            solutions: Vec::new(),
            last_resort: None,
        }
    }

    pub fn has_budget(&self) -> bool {
        self.machine.steps < self.budget
    }

    /// Whether more moves from the current state are worth their cost.
    pub fn wants_more(&self) -> bool {
        self.has_budget() && !self.has_advanced
    }

    /// Attempts `base` with one input changed, unless that was done before.
    pub fn offer(&mut self, base: &[Value], variable: usize, value: Value) {
        if let Some(values) = self.changed(base, variable, value)
            && !self.tried.contains(&fingerprint(&values))
        {
            self.attempt(&values);
        }
    }

    /// Like [`Self::offer`], and leaves the machine in that state. False if the value cannot be tried.
    pub fn probe(&mut self, base: &[Value], variable: usize, value: Value) -> bool {
        self.changed(base, variable, value).map(|values| self.attempt(&values)).is_some()
    }

    fn changed(&mut self, base: &[Value], variable: usize, value: Value) -> Option<Vec<Value>> {
        self.machine.steps += ATTEMPT;
        let allowed = &self.problem.variables[variable];
        let value = address::as_browser_leaves(allowed.input.kind, value);
        (self.has_budget() && (value == allowed.input.usual || allowed.domain.contains(&value))).then(|| {
            let mut values = base.to_vec();
            values[variable] = value;
            values
        })
    }

    fn attempt(&mut self, values: &[Value]) {
        self.machine.load(values);
        if !self.tried.insert(fingerprint(values)) {
            return;
        }
        let (mut penalty, mut plateau) = (0.0, 0);
        for condition in self.conditions_that_are(Some(false)) {
            penalty += 1.0 + self.machine.gap(condition);
            plateau = mix(plateau, condition as u64);
        }
        let variables = self.problem.variables.iter();
        let cost = variables.zip(values).map(|(variable, value)| taste::cost(variable, value)).sum();
        if penalty == 0.0 {
            if !self.machine.has_given_up() {
                return self.solutions.push(self.solution(cost));
            }
            if self.last_resort.as_ref().is_none_or(|other| cost < other.cost) {
                self.last_resort = Some(self.solution(cost));
            }
            penalty = GIVEN_UP;
        }
        let plateau = *self.plateau_ids.entry(plateau).or_insert(self.plateaus.len());
        match self.plateaus.get_mut(plateau) {
            Some(known) if known.least_penalty <= penalty => {}
            Some(known) => {
                *known = Plateau { least_penalty: penalty, fatigue: (known.fatigue - FATIGUE).max(0.0) }
            }
            None => self.plateaus.push(Plateau { least_penalty: penalty, fatigue: 0.0 }),
        }
        self.has_advanced |= penalty < self.good_enough;
        self.frontier.push(Candidate { values: values.to_vec(), penalty, cost, plateau, is_resumed: false });
    }

    fn conditions_that_are(&self, truth: Option<bool>) -> impl Iterator<Item = NodeId> {
        self.problem
            .conditions
            .iter()
            .copied()
            .filter(move |&condition| self.machine.truth(condition) == truth)
    }

    /// The state that the machine is in.
    fn solution(&self, cost: u64) -> Solution {
        let values = self.machine.inputs();
        let kinds = self.problem.nodes.iter().zip(&self.machine.values).filter(|(node, _)| node.reads != 0);
        let kinds = kinds.map(|(node, value)| match (&node.form, value) {
            (Form::Variable(variable), Some(value)) => {
                taste::input_kind(&self.problem.variables[*variable], value)
            }
            (_, value) => value.as_ref().map_or(0, taste::kind),
        });
        let is_undecided = self.conditions_that_are(None).next().is_some();
        Solution { values: values.to_vec(), cost, is_undecided, kinds: kinds.collect() }
    }

    fn simplest(&self) -> Option<Solution> {
        self.solutions.iter().min_by_key(|solution| solution.cost).cloned()
    }

    fn most_promising(&mut self) -> Option<Candidate> {
        self.machine.steps += self.frontier.len() / 16;
        let rank = |state: &Candidate| (state.penalty + self.plateaus[state.plateau].fatigue, state.cost);
        let ranks = self.frontier.iter().map(rank).enumerate();
        let (best, _) = ranks.min_by(|(_, a), (_, b)| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)))?;
        Some(self.frontier.remove(best))
    }

    fn expand(&mut self, state: Candidate, mover: &mut Mover) {
        self.machine.load(&state.values);
        let mut aims: Vec<NodeId> = self.conditions_that_are(Some(false)).take(AIMS).collect();
        if aims.is_empty() {
            aims.extend(self.conditions_that_are(None).take(AIMS));
        }
        self.plateaus[state.plateau].fatigue += FATIGUE;
        self.has_advanced = false;
        for aim in aims {
            let mut variables = mover.variables_of(aim);
            // Among many inputs, the first that helps will do, and one that was left alone most likely will.
            let is_crowd = variables.len() > CROWD;
            variables.sort_by_key(|&it| state.values[it] != self.problem.variables[it].input.usual);
            self.good_enough = match (state.is_resumed, is_crowd) {
                (true, _) => 0.0,
                (false, true) => state.penalty,
                (false, false) => state.penalty - 1.0,
            };
            for variable in variables {
                mover.try_moves(self, &state.values, variable, aim);
                if self.has_advanced {
                    return self.frontier.push(Candidate { is_resumed: true, ..state });
                }
                if !self.has_budget() || (is_crowd && !self.solutions.is_empty()) {
                    return;
                }
            }
            if !self.solutions.is_empty() {
                return;
            }
        }
    }

    /// Takes back each change, and drops each piece of a text, that a solution can do without.
    fn simplify(&mut self, mut values: Vec<Value>) {
        for (index, variable) in self.problem.variables.iter().enumerate() {
            if self.still_holds(&mut values, index, variable.input.usual.clone()) || !is_free_text(variable) {
                continue;
            }
            let Some(text) = values[index].as_string() else { continue };
            let mut characters: Vec<char> = text.to_string().chars().collect();
            let mut width = characters.len().div_ceil(2);
            while width > 0 && self.has_budget() {
                let mut end = characters.len();
                while end >= width && self.has_budget() {
                    let shorter: String =
                        characters[..end - width].iter().chain(&characters[end..]).collect();
                    if self.still_holds(&mut values, index, shorter.as_str().into()) {
                        characters.drain(end - width..end);
                    }
                    end -= width;
                }
                width /= 2;
            }
        }
    }

    /// Makes the change if all conditions hold with it.
    fn still_holds(&mut self, values: &mut [Value], variable: usize, value: Value) -> bool {
        let holds = self.probe(values, variable, value)
            && self.conditions_that_are(Some(false)).next().is_none()
            && !self.machine.has_given_up();
        if holds {
            values[variable] = self.machine.inputs()[variable].clone();
        }
        holds
    }

    /// Looks for other solutions near one, first where conditions are undecided.
    fn vary(&mut self, values: &[Value], mover: &mut Mover) {
        self.machine.load(values);
        let aims: Vec<NodeId> =
            self.conditions_that_are(None).chain(self.conditions_that_are(Some(true))).collect();
        for aim in aims {
            for variable in mover.variables_of(aim) {
                if !self.has_budget() {
                    return;
                }
                mover.try_moves(self, values, variable, aim);
            }
        }
    }
}

pub fn fingerprint<'v>(values: impl IntoIterator<Item = &'v Value>) -> u64 {
    values.into_iter().fold(0, |hash, value| mix(hash, value.fingerprint()))
}

fn most_different(solutions: Vec<Solution>, limit: usize) -> Vec<Solution> {
    let mut waiting: Vec<(usize, Solution)> = solutions.into_iter().map(|it| (usize::MAX, it)).collect();
    let mut chosen: Vec<Solution> = Vec::new();
    while chosen.len() < limit {
        // One that decides what the simplest leaves undecided is the likeliest to succeed where that failed.
        let rank = |(distance, solution): &(usize, Solution)| {
            (
                !chosen.is_empty() && (*distance == 0 || solution.is_undecided),
                Reverse(*distance),
                solution.cost,
            )
        };
        let Some(best) = (0..waiting.len()).min_by_key(|&index| rank(&waiting[index])) else { break };
        let (_, next) = waiting.remove(best);
        for (distance, other) in &mut waiting {
            *distance = (*distance).min(next.kinds.iter().zip(&other.kinds).filter(|(a, b)| a != b).count());
        }
        chosen.push(next);
    }
    chosen
}
