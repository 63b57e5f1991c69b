//! Where one path becomes several.

use foreclick_domain::{Basis, Reason, Types, Value, ValueSet, mix};
use foreclick_ir::Dialect;
use foreclick_operations::operators::{HAS_TYPE, SAME_VALUE, TRUTHY};

use super::schedule::MAX_DOUBT;
use super::state::PathState;
use super::{Control, Interrupt, Machine};

/// A value with at most this many possibilities is enumerated where an instruction needs a constant.
pub const MAX_CASES: usize = 32;

/// How many iterations run before widening, when a loop's test is an input's or anything else's.
const ITERATIONS_ON_INPUT: u32 = 8;
const ITERATIONS_OTHERWISE: u32 = 2;

/// What a fork costs in ticks.
const TICKS_OF_A_FORK: u64 = 30;

const TYPES: [Types; 9] = [
    Types::NUMBER,
    Types::STRING,
    Types::BOOLEAN,
    Types::SYMBOL,
    Types::BIGINT,
    Types::REFERENCE,
    Types::UNDEFINED,
    Types::NULL,
    Types::ABSENT,
];

fn is_chosen(value: &Value) -> bool {
    value.basis().contains(Basis::INPUT) && !value.basis().contains(Basis::OPAQUE)
}

pub fn can_enumerate(value: &Value) -> bool {
    value.as_unknown().and_then(|unknown| unknown.set.constants(MAX_CASES)).is_some_and(|all| all.len() > 1)
}

impl PathState<'_> {
    /// Goes on with the executions in which a boolean has this outcome. Returns false if there are none.
    pub fn assume(&mut self, test: &Value, outcome: bool) -> bool {
        self.note(test, outcome);
        self.facts.narrow(test, &Value::Bool(outcome).set())
    }

    fn note(&mut self, test: &Value, outcome: bool) {
        let is_guess = !is_chosen(test) && self.frame.code.dialect != Dialect::App;
        if is_chosen(test) || (self.is_exact && !is_guess) {
            self.choices = mix(self.choices, mix(test.fingerprint(), outcome.into()));
        }
        self.forks += 1;
        self.path.push(test.clone(), outcome, is_guess.then_some(self.forks));
        if test.basis().contains(Basis::JOINED) && test.opacity().is_none() {
            self.path.doubt_last();
        }
    }
}

impl<'p> Machine<'p> {
    /// ToBoolean of a value, with all that is known of it.
    pub(super) fn test_of(&self, value: Value) -> Value {
        match value.truthiness() {
            Some(outcome) => outcome.into(),
            None if value.types() == Types::BOOLEAN => value,
            None => self.state.facts.resolve(&TRUTHY.apply(&[value])),
        }
    }

    pub(super) fn branch(&mut self, value: Value, when: bool, target: u32, in_loop_test: bool) -> Control {
        let next = self.state.frame.position + 1;
        let test = self.test_of(value);
        if let Value::Bool(outcome) = test {
            self.state.frame.position = if outcome == when { target } else { next };
            return Ok(());
        }
        if let Some(outcome) = self.follow_guide(&test) {
            if !self.state.assume(&test, outcome) {
                return Err(Interrupt::Stop);
            }
            if !in_loop_test {
                self.follow_limit(&test);
            }
            self.state.frame.position = if outcome == when { target } else { next };
            return Ok(());
        }
        self.note_fork(&test, 2);
        let mut jumping = self.state.clone();
        let (jumps, stays) = (jumping.assume(&test, when), self.state.assume(&test, !when));
        (jumping.frame.position, self.state.frame.position) = (target, next);
        if jumps && stays && in_loop_test {
            // Inside a widened loop, unrolling would multiply the cost and gain nothing.
            let is_nested = self.state.widened
                && self.state.frames().flat_map(|frame| &frame.loops).any(|around| around.head.is_some());
            let iterations = match (is_nested, is_chosen(&test)) {
                (true, _) => 1,
                (false, true) => ITERATIONS_ON_INPUT,
                (false, false) => ITERATIONS_OTHERWISE,
            };
            for around in
                [&mut jumping, &mut self.state].into_iter().filter_map(|state| state.frame.loops.last_mut())
            {
                around.doubt += MAX_DOUBT / iterations;
            }
        }
        if jumps {
            self.waiting.arrive(jumping);
        }
        if stays { Ok(()) } else { Err(Interrupt::Stop) }
    }

    fn note_fork(&mut self, on: &Value, cases: usize) {
        self.run.ticks += TICKS_OF_A_FORK * cases as u64;
        if !is_chosen(on) {
            self.charge_guesses(cases as u32 - 1);
        }
        tracing::trace!(step = self.run.ticks, cases, basis = ?on.basis(), opaque = ?on.opacity(), "fork at {}", self.backtrace());
    }

    pub(super) fn split(&mut self, value: &Value) -> Control {
        let set = value.set();
        let mut cases: Vec<_> =
            set.objects().iter().map(|&address| constant_case(value, address.into())).collect();
        for types in TYPES {
            let applies = if types == Types::REFERENCE {
                set.has_untracked_objects()
            } else {
                set.types().intersects(types)
            };
            if applies {
                let test = HAS_TYPE.apply(&[value.clone(), f64::from(types.bits()).into()]);
                cases.push((ValueSet::of_types(types), test));
            }
        }
        self.fork_into(value, cases)
    }

    pub(super) fn enumerate(&mut self, value: &Value) -> Control {
        let constants = value.set().constants(MAX_CASES).unwrap_or_default();
        self.fork_into(value, constants.into_iter().map(|constant| constant_case(value, constant)).collect())
    }

    /// Each case is a set for the value, and the test that says that it is in that set.
    fn fork_into(&mut self, value: &Value, mut cases: Vec<(ValueSet, Value)>) -> Control {
        if cases.len() < 2 {
            return Err(self.abandon(Reason::Indistinct));
        }
        if let Some(taken) = cases.iter().position(|(_, test)| self.ask_guide(test) == Some(true)) {
            let taken = cases.remove(taken);
            self.run.taken.insert(self.fork_at(true, taken.1.fingerprint()));
            for (_, test) in std::mem::replace(&mut cases, vec![taken]) {
                self.note_untaken(&test, true, test.fingerprint());
            }
        }
        self.note_fork(value, cases.len());
        for (set, test) in cases.into_iter().rev() {
            let mut state = self.state.clone();
            state.note(&test, true);
            if state.facts.narrow(value, &set) {
                self.waiting.release(state);
            }
        }
        Err(Interrupt::Stop)
    }
}

fn constant_case(value: &Value, constant: Value) -> (ValueSet, Value) {
    (constant.set(), SAME_VALUE.apply(&[value.clone(), constant]))
}
