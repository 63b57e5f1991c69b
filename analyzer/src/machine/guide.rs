//! Concolic runs: inputs stay unknown, but each test on them comes out as it does for one choice of values.
//!
//! Such a run has one path, so it costs what a concrete run does, even inside a framework. It notes the turns that it
//! did not take, from which the solver makes further choices.

use foreclick_domain::{Address, Key, Kind, Term, Types, UnknownId, Value, mix, slot};
use foreclick_ir::Dialect;
use foreclick_operations::operators::{NOT, SAME_VALUE};
use foreclick_solver::Assignment;
use rustc_hash::FxHashMap;

use super::Machine;

/// A loop over a text would give a turn for each character.
const TURNS_OF_AN_INSTRUCTION: u32 = 8;
const MOST_TURNS: usize = 64;

pub struct Guide<'o> {
    choices: &'o Assignment,
    values: FxHashMap<UnknownId, Option<Value>>,
    turns_by_instruction: FxHashMap<u64, u32>,
}

/// A way that a run did not go.
pub struct Turn {
    /// A hash of the place, the calls and iterations that led there, and the way.
    pub fork: u64,
    /// Whether code of the app was on the stack.
    pub concerns_app: bool,
    pub conditions: Vec<Value>,
}

impl<'o> Guide<'o> {
    pub fn new(choices: &'o Assignment) -> Self {
        Self { choices, values: FxHashMap::default(), turns_by_instruction: FxHashMap::default() }
    }

    /// `None` if it depends on more than inputs.
    fn evaluate(&mut self, value: &Value) -> Option<Value> {
        let Value::Unknown(unknown) = value else { return Some(value.clone()) };
        if let Some(known) = self.values.get(&unknown.id) {
            return known.clone();
        }
        let result = match &unknown.term {
            Term::Input(input) => {
                let chosen = self.choices.iter().find(|choice| choice.input.id() == input.id());
                Some(chosen.map_or(&input.usual, |choice| &choice.value).clone())
            }
            Term::Apply(operation, arguments) => {
                let arguments: Option<Vec<Value>> = arguments.iter().map(|it| self.evaluate(it)).collect();
                arguments.map(|arguments| (operation.concrete)(&arguments))
            }
            Term::Widened | Term::Unrelated => None,
        };
        let result = result.filter(Value::is_known);
        self.values.insert(unknown.id, result.clone());
        result
    }
}

impl Machine<'_, '_> {
    /// How a test comes out for the guide, if there is one and it can tell.
    pub(super) fn ask_guide(&mut self, test: &Value) -> Option<bool> {
        self.guide.as_mut()?.evaluate(test)?.truthiness()
    }

    /// Like [`Self::ask_guide`], and notes the other outcome.
    pub(super) fn follow_guide(&mut self, test: &Value) -> Option<bool> {
        let outcome = self.ask_guide(test)?;
        self.note_turn(test, !outcome, 0);
        self.run.trace.taken.insert(self.fork_at(outcome, 0));
        Some(outcome)
    }

    /// `case` tells apart the tests of one instruction.
    pub(super) fn note_turn(&mut self, test: &Value, outcome: bool, case: u64) {
        let fork = self.fork_at(outcome, case);
        let Some(guide) = &mut self.guide else { return };
        let innermost = self.state.frames().find(|frame| frame.code.dialect != Dialect::Model);
        let instruction = mix(mix(self.state.frame.rank(), innermost.map_or(0, |frame| frame.rank())), case);
        let count = guide.turns_by_instruction.entry(instruction).or_default();
        *count += 1;
        if *count > TURNS_OF_AN_INSTRUCTION || self.run.trace.turns.len() >= MOST_TURNS {
            return;
        }
        // What is known of the inputs may rule it out, which is cheaper to see here than in the solver.
        if !self.state.facts.clone().narrow(test, &Value::Bool(outcome).set()) {
            return;
        }
        let mut conditions = self.state.path.conditions();
        conditions.push(if outcome { test.clone() } else { NOT.apply(std::slice::from_ref(test)) });
        let concerns_app = self.state.frames().any(|frame| frame.code.dialect == Dialect::App);
        self.run.trace.turns.push(Turn { fork, concerns_app, conditions });
    }

    /// Writes under the name that the guide gives an unknown key, as a parser of queries does. Returns whether it could.
    pub(super) fn write_by_guide(&mut self, address: Address, key: &Value, value: &Value) -> bool {
        let name = self.guide.as_mut().and_then(|guide| Key::of(&guide.evaluate(key)?));
        let is_plain = self.state.heap.get(address).is_some_and(|object| object.kind == Kind::Ordinary);
        let Some(name) = name.filter(|_| is_plain && key.types() == Types::STRING) else { return false };
        self.store(address, &name, value.clone());
        self.store(address, slot!("chosenKey"), key.clone());
        true
    }

    /// A read by name from such an object is a test of whether its last key is that name.
    pub(super) fn read_by_guide(&mut self, address: Address, key: &Key) {
        let (Some(chosen), Key::Name(name)) = (self.state.heap.read(address, slot!("chosenKey")), key) else {
            return;
        };
        if self.state.heap.read(Address::OBJECT_PROTOTYPE, key).is_none() {
            let test = self.apply(&SAME_VALUE, &[chosen.clone(), name.clone().into()]);
            if !test.is_known() && self.follow_guide(&test) == Some(true) {
                self.state.assume(&test, true);
            }
        }
    }

    pub(super) fn fork_at(&self, outcome: bool, case: u64) -> u64 {
        mix(mix(self.state.frame.moment(), case), outcome.into())
    }
}
