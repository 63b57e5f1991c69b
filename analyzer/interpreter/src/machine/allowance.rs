//! Budgets within a run.
//!
//! A call into a library gets only so many ticks and guesses. If it needs more, it counts as a call of opaque
//! code. What the app's callbacks take meanwhile is not charged to it. The timers that a unit sets get what is left,
//! up to a limit of their own.

use std::cell::Cell;
use std::rc::Rc;

use foreclick_domain::{Address, Kind, Reason, Value, mix, name, slots};
use foreclick_ir::{Code, Dialect};
use foreclick_model::FunctionIndex;

use super::frame::Delivery;
use super::state::PathState;
use super::{Control, Interrupt, Machine};
use crate::BUDGETS;

/// Forks on values that are not inputs. A library that makes many is working on nothing that we know.
const GUESSES_OF_A_LIBRARY_CALL: u32 = 100;

/// What it takes to go back to before the call. All paths inside the call share it.
pub struct Allowance<'p> {
    before: PathState<'p>,
    /// The callee, the receiver and the arguments.
    call: Vec<Value>,
    delivery: Delivery,
    last_tick: Cell<u64>,
    /// When it was last checked.
    checked_at: Cell<u64>,
    guesses: Cell<u32>,
    is_spent: Cell<bool>,
}

impl Allowance<'_> {
    /// That of the call into a library around this one.
    pub fn outer(&self) -> Option<Rc<Self>> {
        self.before.allowance.clone()
    }

    /// How many callers the frame that made the call has.
    pub fn depth(&self) -> usize {
        self.before.ranks.len()
    }
}

impl Machine<'_> {
    pub(super) fn grant_allowance(
        &mut self,
        code: &Code,
        callee: &Value,
        this: &Value,
        arguments: &[Value],
        delivery: Delivery,
    ) -> Control {
        // A library's calls of itself share one allowance, and each call from a callback of the app gets its own.
        let caller = self.caller();
        // So does each module of a package, so that a costly one leaves the others as they are.
        let is_a_module = self.mode.is_turn() && code.id.index == FunctionIndex::TOP_LEVEL;
        if caller == Some(Dialect::Library) && self.state.allowance.is_some() && !is_a_module {
            return Ok(());
        }
        if self.mode.is_turn() && caller == Some(Dialect::App) {
            self.note_callbacks(this, arguments);
        }
        let call: Vec<Value> = [callee, this].into_iter().chain(arguments).cloned().collect();
        if self.costly_calls.contains(&mix(self.state.frame.rank(), callee.fingerprint())) {
            return Err(self.skip_call(&call, delivery));
        }
        self.state.allowance = Some(Rc::new(Allowance {
            before: self.state.clone(),
            call,
            delivery,
            last_tick: Cell::new(
                self.run.ticks + if is_a_module { BUDGETS.module } else { BUDGETS.library_call },
            ),
            checked_at: Cell::new(self.run.ticks),
            guesses: Cell::new(0),
            is_spent: Cell::new(false),
        }));
        Ok(())
    }

    /// A package's object may keep the functions that the app gives it. If a later call on it is skipped, the models
    /// call them in its place.
    fn note_callbacks(&mut self, receiver: &Value, arguments: &[Value]) {
        let Some(receiver) = receiver.as_object().filter(|it| *it != Address::GLOBAL) else { return };
        let heap = &self.state.heap;
        let function_of = |value: &Value| match heap.get(value.as_object()?)?.kind {
            Kind::Closure { function, .. } if self.program.is_app_function(function) => Some(function),
            _ => None,
        };
        let earlier = heap.read(receiver, slots::given()).and_then(|list| heap.get(list.as_object()?));
        let mut given = earlier.map(|list| list.elements.clone()).unwrap_or_default();
        let known = given.len();
        for (argument, function) in arguments.iter().filter_map(|it| Some((it, function_of(it)?))) {
            if given.iter().all(|other| function_of(other) != Some(function)) {
                given.push(argument.clone());
            }
        }
        if given.len() > known {
            let list = self.new_array(given);
            self.store(receiver, slots::given(), list);
        }
    }

    pub(super) fn charge_guesses(&self, count: u32) {
        if let Some(allowance) = self.state.allowance.as_ref().filter(|it| !self.is_in_a_callback_of(it)) {
            allowance.guesses.set(allowance.guesses.get() + count);
        }
    }

    /// Whether the library has called back into the app.
    fn is_in_a_callback_of(&self, allowance: &Allowance) -> bool {
        let inside = self.state.ranks.len().saturating_sub(allowance.depth());
        self.state.frames().take(inside).any(|frame| frame.code.dialect == Dialect::App)
    }

    /// The ticks since the last check count as those of whatever runs now.
    fn refund_callbacks(&self) {
        for allowance in std::iter::successors(self.state.allowance.clone(), |inner| inner.outer()) {
            let passed = self.run.ticks - allowance.checked_at.replace(self.run.ticks);
            if self.is_in_a_callback_of(&allowance) {
                allowance.last_tick.set(allowance.last_tick.get() + passed);
            }
        }
    }

    /// The first path to find the allowance spent goes back, and the others end.
    pub(super) fn check_allowance(&mut self) -> Control {
        self.refund_callbacks();
        let is_over = |allowance: &mut Rc<Allowance>| {
            self.run.ticks > allowance.last_tick.get() || allowance.guesses.get() > GUESSES_OF_A_LIBRARY_CALL
        };
        let Some(allowance) = self.state.allowance.take_if(is_over) else { return Ok(()) };
        if allowance.is_spent.replace(true) {
            return Err(Interrupt::Stop);
        }
        self.state = allowance.before.clone();
        tracing::debug!(guesses = allowance.guesses.get(), "skipped the call at {}", self.backtrace());
        self.costly_calls.insert(mix(self.state.frame.rank(), allowance.call[0].fingerprint()));
        match self.skip_call(&allowance.call, allowance.delivery) {
            Interrupt::Diverted => Ok(()),
            _ => Err(Interrupt::Stop),
        }
    }

    fn skip_call(&mut self, call: &[Value], delivery: Delivery) -> Interrupt {
        self.count_opaque(Reason::LibraryCallSkipped);
        let arguments = self.new_array(call[2..].to_vec());
        self.call_hook(
            name!("callOpaque"),
            &[call[0].clone(), call[1].clone(), arguments, Value::UNDEFINED],
            delivery,
        )
    }

    /// Asked for each random number. A run that varies them gets fewer ticks, since it can be repeated without.
    pub(super) fn varies_random(&mut self) -> bool {
        if self.budget.varies_random
            && self.budget.deadline.is_some()
            && !std::mem::replace(&mut self.run.varied_random, true)
        {
            self.budget.ticks = self.budget.ticks.min(self.run.ticks + BUDGETS.with_random_inputs);
        }
        self.budget.varies_random
    }

    /// Paths run in the order of the code, so the first to get here is ahead of none. A witness gets all its ticks.
    pub(super) fn follow_up(&mut self) -> Value {
        if !self.is_following_up && self.mode.chosen().is_none() {
            self.is_following_up = true;
            self.budget.ticks = self.budget.ticks.min(self.run.ticks + BUDGETS.later_tasks);
        }
        Value::UNDEFINED
    }
}
