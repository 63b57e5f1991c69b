//! What a monitor can see of the running path, and how it is told.

use foreclick_domain::{Address, Heap, Key, Kind, Value};
use foreclick_ir::{Dialect, Register, Scope};
use foreclick_model::FunctionId;

use super::read::Found;
use super::{Frame, Machine, Path};
use crate::observation::AppSite;
use crate::program::Program;
use crate::{Mark, Monitor, Signal, Silent};

pub struct View<'a, 'p>(&'a mut Machine<'p>);

impl<'p> Machine<'p> {
    pub(super) fn signal(&mut self, signal: Signal<'_>) -> Option<Value> {
        self.with_monitor(|monitor, view| monitor.signal(signal, view))
    }

    #[inline]
    pub(super) fn with_monitor<T>(
        &mut self,
        tell: impl FnOnce(&mut dyn Monitor, &mut View<'_, 'p>) -> T,
    ) -> T {
        // The view borrows the whole machine, so the monitor steps out of it. A box of nothing allocates nothing.
        let monitor = std::mem::replace(&mut self.monitor, Box::leak(Box::new(Silent)));
        let answer = tell(monitor, &mut View(self));
        self.monitor = monitor;
        answer
    }
}

impl<'p> View<'_, 'p> {
    pub fn program(&self) -> &'p Program {
        self.0.program
    }

    pub fn heap(&self) -> &Heap {
        &self.0.state.heap
    }

    pub fn heap_mut(&mut self) -> &mut Heap {
        &mut self.0.state.heap
    }

    pub fn path(&self) -> &Path {
        &self.0.state.path
    }

    /// The running frame.
    pub fn frame(&self) -> &Frame<'p> {
        &self.0.state.frame
    }

    /// All frames, the innermost first.
    pub fn frames(&self) -> impl Iterator<Item = &Frame<'p>> {
        self.0.state.frames()
    }

    /// The innermost frame that is not of a model.
    pub fn frame_outside_models(&self) -> Option<&Frame<'p>> {
        self.0.state.frame_outside_models()
    }

    /// Whose code has called the built-in that is running.
    pub fn caller(&self) -> Option<Dialect> {
        self.0.caller()
    }

    pub fn place(&self) -> Option<AppSite> {
        self.0.place()
    }

    /// A hash of where all frames are.
    pub fn position(&self) -> u64 {
        self.0.state.position()
    }

    /// The value in a register of the running frame.
    pub fn get(&self, register: Register) -> Value {
        self.0.state.get(register)
    }

    /// A value, narrowed by the tests on this path.
    pub fn resolve(&self, value: &Value) -> Value {
        self.0.state.facts.resolve(value)
    }

    /// The value of an own or inherited property, unless code would have to run for it.
    pub fn look_up(&self, object: Address, key: &Key) -> Option<Value> {
        if let Ok(Found::Value(value)) = self.0.look_up(object, key) { Some(value) } else { None }
    }

    /// The object that holds the variables of one of the running frame's scopes.
    pub fn scope(&self, scope: Scope) -> Option<Address> {
        self.0.find_scope(scope).ok().flatten()
    }

    /// The function of a value that is plainly a closure of the app.
    pub fn app_function(&self, value: &Value) -> Option<FunctionId> {
        let Kind::Closure { function, .. } = self.heap().get(value.as_object()?)?.kind else { return None };
        self.program().is_app_function(function).then_some(function)
    }

    /// Whether the unit's own call is over, and the tasks that it scheduled are running.
    pub fn is_following_up(&self) -> bool {
        self.0.is_following_up
    }

    pub fn mark(&self) -> Mark {
        self.0.state.mark
    }

    pub fn set_mark(&mut self, mark: Mark) {
        self.0.state.mark = mark;
    }

    /// Keeps this path apart from those that have not diverged by the same hash, as far as the bound on paths allows.
    pub fn diverge(&mut self, hash: u64) {
        self.0.state.diverge(hash);
    }
}
