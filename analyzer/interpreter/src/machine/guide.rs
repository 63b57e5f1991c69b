//! Concolic runs: inputs stay unknown, but each test on them comes out as it does for one choice of values.
//!
//! Such a run has one path, so it costs what a concrete run does, even inside a framework. It notes the forks that it
//! did not take, from which the solver makes further choices.

use foreclick_domain::{Address, InputKind, Key, Kind, Term, Types, UnknownId, Value, mix, slots};
use foreclick_ir::Dialect;
use foreclick_operations::operators::{
    GREATER, GREATER_OR_EQUAL, LESS, LESS_OR_EQUAL, NOT, SAME_VALUE, STRICT_EQUAL,
};
use foreclick_solver::Assignment;
use rustc_hash::FxHashMap;

use super::Machine;

/// A loop over a text would give a fork for each character.
const FORKS_OF_AN_INSTRUCTION: u32 = 8;
const MOST_FORKS: usize = 64;
/// The case of an instruction that stands for the limit in its test.
const LIMIT: u64 = 1;

pub struct Guide<'o> {
    choices: &'o Assignment,
    values: FxHashMap<UnknownId, Option<Value>>,
    forks_by_instruction: FxHashMap<u64, u32>,
    /// A hash of the limits that the inputs sit on. Behind them every fork is new, so that extremes get combined.
    limits: u64,
}

/// A way that a run did not go.
pub struct Fork {
    /// A hash of the place, the calls and iterations that led there, and the way.
    pub hash: u64,
    /// Whether code of the app was on the stack.
    pub concerns_app: bool,
    pub conditions: Vec<Value>,
}

impl<'o> Guide<'o> {
    pub fn new(choices: &'o Assignment) -> Self {
        Self { choices, values: FxHashMap::default(), forks_by_instruction: FxHashMap::default(), limits: 0 }
    }

    /// `None` if it depends on more than inputs.
    pub fn evaluate(&mut self, value: &Value) -> Option<Value> {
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

/// Whether a value is worked out from a single input that a user gives.
fn is_entered(mut value: &Value) -> bool {
    loop {
        match value.as_unknown().map(|unknown| &unknown.term) {
            Some(Term::Input(input)) => return !matches!(input.kind, InputKind::Random | InputKind::Clock),
            Some(Term::Apply(_, arguments)) => {
                let mut open = arguments.iter().filter(|argument| !argument.is_known());
                let (Some(only), None) = (open.next(), open.next()) else { return false };
                value = only;
            }
            _ => return false,
        }
    }
}

/// The two sides of a test that orders a user's number against a known one.
fn sides_of_limit(test: &Value) -> Option<&[Value]> {
    let Term::Apply(operation, sides) = &test.as_unknown()?.term else { return None };
    let is_order =
        [&LESS, &LESS_OR_EQUAL, &GREATER, &GREATER_OR_EQUAL].iter().any(|it| std::ptr::eq(*it, *operation));
    (is_order && sides.iter().all(|side| side.types() == Types::NUMBER) && is_entered(test))
        .then_some(&sides[..])
}

impl Machine<'_> {
    /// How a test comes out for the guide, if there is one and it can tell.
    pub(super) fn ask_guide(&mut self, test: &Value) -> Option<bool> {
        self.mode.guide_mut()?.evaluate(test)?.truthiness()
    }

    /// Like [`Self::ask_guide`], and notes the other outcome.
    pub(super) fn follow_guide(&mut self, test: &Value) -> Option<bool> {
        self.follow_case(test, 0)
    }

    fn follow_case(&mut self, test: &Value, case: u64) -> Option<bool> {
        let outcome = self.ask_guide(test)?;
        self.note_untaken(test, !outcome, case);
        self.run.taken.insert(self.fork_at(outcome, case));
        Some(outcome)
    }

    /// Where the app checks a number against a limit, the limit itself is a fork too: what follows the check often
    /// fails for no other value, and has no test that would say so.
    pub(super) fn follow_limit(&mut self, test: &Value) {
        let Some(sides) = sides_of_limit(test).filter(|_| self.state.frame.code.dialect == Dialect::App)
        else {
            return;
        };
        let equal = self.apply(&STRICT_EQUAL, sides);
        let fork = self.fork_at(true, LIMIT);
        if !equal.is_known()
            && self.follow_case(&equal, LIMIT) == Some(true)
            && self.state.assume(&equal, true)
            && let Some(guide) = self.mode.guide_mut()
        {
            guide.limits = fork;
        }
    }

    /// `case` tells apart the tests of one instruction.
    pub(super) fn note_untaken(&mut self, test: &Value, outcome: bool, case: u64) {
        let fork = self.fork_at(outcome, case);
        let Some(guide) = self.mode.guide_mut() else { return };
        let innermost = self.state.frame_outside_models();
        let instruction = mix(mix(self.state.frame.rank(), innermost.map_or(0, |frame| frame.rank())), case);
        let count = guide.forks_by_instruction.entry(instruction).or_default();
        *count += 1;
        if *count > FORKS_OF_AN_INSTRUCTION || self.run.untaken.len() >= MOST_FORKS {
            return;
        }
        // What is known of the inputs may rule it out, which is cheaper to see here than in the solver.
        if !self.state.facts.clone().narrow(test, &Value::Bool(outcome).set()) {
            return;
        }
        let mut conditions = self.state.path.conditions();
        conditions.push(if outcome { test.clone() } else { NOT.apply(std::slice::from_ref(test)) });
        let concerns_app =
            self.is_checking_the_spec || self.state.frames().any(|frame| frame.code.dialect == Dialect::App);
        self.run.untaken.push(Fork { hash: fork, concerns_app, conditions });
    }

    /// Notes a way that the run should go, whoever's code is running.
    pub(super) fn note_wanted_way(&mut self, conditions: Vec<Value>, case: u64) {
        if self.run.untaken.len() < MOST_FORKS + FORKS_OF_AN_INSTRUCTION as usize {
            self.run.untaken.push(Fork { hash: self.fork_at(true, case), concerns_app: true, conditions });
        }
    }

    /// Writes under the name that the guide gives an unknown key, as a parser of queries does. Returns whether it could.
    pub(super) fn write_by_guide(&mut self, address: Address, key: &Value, value: &Value) -> bool {
        let name = self.mode.guide_mut().and_then(|guide| Key::of(&guide.evaluate(key)?));
        let is_plain = self.state.heap.get(address).is_some_and(|object| object.kind == Kind::Ordinary);
        let Some(name) = name.filter(|_| is_plain && key.types() == Types::STRING) else { return false };
        self.store(address, &name, value.clone());
        self.store(address, slots::chosen_key(), key.clone());
        true
    }

    /// A read by name from such an object is a test of whether its last key is that name.
    pub(super) fn read_by_guide(&mut self, address: Address, key: &Key) {
        let (Some(chosen), Key::Name(name)) = (self.state.heap.read(address, slots::chosen_key()), key)
        else {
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
        let limits = self.mode.guide().map_or(0, |guide| guide.limits);
        mix(mix(self.state.frame.moment() ^ limits, case), outcome.into())
    }
}
