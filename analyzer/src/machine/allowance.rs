//! A call into a library gets only so many steps. If it needs more, it counts as a call of opaque code.

use std::cell::Cell;
use std::rc::Rc;

use foreclick_domain::{Value, name};

use super::state::{Delivery, State};
use super::{Flow, Interrupt, Machine};

const STEPS_OF_A_LIBRARY_CALL: u64 = 600_000;

/// What it takes to go back to before the call. All paths inside the call share it.
pub struct Allowance<'p> {
    before: State<'p>,
    /// The callee, the receiver and the arguments.
    call: Vec<Value>,
    delivery: Delivery,
    last_step: u64,
    is_spent: Cell<bool>,
}

impl Allowance<'_> {
    /// How many callers the frame that made the call has.
    pub fn depth(&self) -> usize {
        self.before.ranks.len()
    }
}

impl Machine<'_, '_> {
    /// A witness is checked without this shortcut, for what the library leaves undone could be what fails.
    pub(super) fn grant_allowance(
        &mut self,
        callee: &Value,
        this: &Value,
        arguments: &[Value],
        delivery: Delivery,
    ) {
        if self.state.allowance.is_none() && self.pinned.is_none() {
            self.state.allowance = Some(Rc::new(Allowance {
                before: self.state.clone(),
                call: [callee, this].into_iter().chain(arguments).cloned().collect(),
                delivery,
                last_step: self.run.steps + STEPS_OF_A_LIBRARY_CALL,
                is_spent: Cell::new(false),
            }));
        }
    }

    /// The first path to find the allowance spent goes back, and the others end.
    pub(super) fn check_allowance(&mut self) -> Flow {
        let Some(allowance) = self.state.allowance.take_if(|allowance| self.run.steps > allowance.last_step)
        else {
            return Ok(());
        };
        if allowance.is_spent.replace(true) {
            return Err(Interrupt::Stop);
        }
        self.count_opaque(&"a library call over budget".into());
        self.state = allowance.before.clone();
        let arguments = self.new_array(allowance.call[2..].to_vec());
        let call = [allowance.call[0].clone(), allowance.call[1].clone(), arguments, Value::UNDEFINED];
        match self.call_hook(name!("callOpaque"), &call, allowance.delivery) {
            Interrupt::Diverted => Ok(()),
            _ => Err(Interrupt::Stop),
        }
    }
}
