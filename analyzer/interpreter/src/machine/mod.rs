//! The abstract interpreter.
//!
//! It runs one path at a time, concretely wherever values are known. An instruction that needs to know
//! more of a value than the state tells asks for a [`Interrupt::Split`], and runs again in each case.

mod allowance;
mod call;
mod context;
mod coroutine;
mod eval;
mod execute;
mod fault;
mod fork;
mod frame;
mod guide;
mod intrinsics;
mod merge;
mod mode;
mod operator;
mod path;
mod quick;
mod read;
mod route;
mod run;
mod schedule;
mod shape;
mod state;
mod survey;
mod taint;
mod variable;
mod view;
mod write;

use std::sync::Arc;

use foreclick_domain::{Address, Kind, Multiplicity, Object, Opacity, Reason, Route, Value, mix, name};
use rustc_hash::{FxHashMap, FxHashSet};

pub use self::context::Summaries;
pub use self::fork::MAX_CASES;
pub use self::frame::Frame;
use self::frame::SpareFrames;
pub use self::guide::Fork;
use self::mode::Mode;
pub use self::mode::{Inputs, Situation, Turn, run_action, run_hook, run_script, run_turn, run_unit};
pub use self::path::Path;
pub use self::read::MAX_CHAIN;
pub use self::run::{Budget, Ending, Run, Unfinished};
use self::schedule::Waiting;
use self::state::PathState;
pub use self::survey::{KnownNames, Visits, survey};
pub use self::taint::{is_marked, is_password};
pub use self::view::View;
use crate::Monitor;
use crate::observation::Fault;
use crate::program::Program;

/// Why an instruction did not simply complete.
enum Interrupt {
    Throw(Value),
    /// Run it again for each type and each object that the value may be.
    Split(Value),
    /// Run it again for each constant that the value may be.
    Enumerate(Value),
    /// The instruction has started another function, or the path has gone to a handler.
    Diverted,
    /// The path is over, or waits for others.
    Stop,
}

type Control<T = ()> = Result<T, Interrupt>;

struct Machine<'p> {
    program: &'p Program,
    mode: Mode<'p>,
    monitor: &'p mut dyn Monitor,
    /// Whether the monitor follows each instruction.
    is_followed: bool,
    budget: Budget,
    state: PathState<'p>,
    waiting: Waiting<'p>,
    spare_frames: SpareFrames<'p>,
    faults: Vec<Fault>,
    /// The places whose call into a library has overrun its allowance.
    costly_calls: FxHashSet<u64>,
    /// For a call on an opaque receiver, the methods that it may mean and an object that has each.
    inferred: FxHashMap<u64, Vec<(Address, Address)>>,
    /// Whether the unit's own call is over on all paths, and only the tasks that it scheduled are left.
    is_following_up: bool,
    /// Set once the models have begun to check the invariants. From then on each test is as good as one of the app.
    is_checking_the_spec: bool,
    /// Whether a text may have a marker in it.
    has_markers: bool,
    /// The route of the last text with a marker that an instruction used.
    last_route: Option<Arc<Route>>,
    /// How many objects the current instruction has made.
    allocations: u64,
    run: Run,
}

impl<'p> Machine<'p> {
    fn new(
        program: &'p Program,
        mode: Mode<'p>,
        frame: Frame<'p>,
        from: Situation,
        budget: Budget,
        monitor: &'p mut dyn Monitor,
    ) -> Self {
        Self {
            program,
            is_followed: monitor.follows_instructions(),
            monitor,
            budget,
            state: PathState {
                is_exact: mode.chosen().is_some(),
                facts: from.facts,
                ..PathState::new(frame, from.heap)
            },
            mode,
            waiting: Waiting::default(),
            spare_frames: SpareFrames::default(),
            faults: from.faults.to_vec(),
            costly_calls: FxHashSet::default(),
            inferred: FxHashMap::default(),
            is_following_up: false,
            is_checking_the_spec: false,
            has_markers: false,
            last_route: None,
            allocations: 0,
            run: Run::default(),
        }
    }

    fn into_run(self) -> Run {
        Run { faults: self.faults.into(), ..self.run }
    }

    /// A new opaque value, counted for the report.
    fn opaque(&mut self, reason: Reason) -> Value {
        self.count_opaque(reason);
        Value::opaque(reason)
    }

    fn count_opaque(&mut self, opacity: impl Into<Opacity>) {
        *self.run.opaque.entry(opacity.into()).or_default() += 1;
    }

    fn abandon(&mut self, reason: Reason) -> Interrupt {
        self.count_opaque(reason);
        self.run.endings.push(Ending::Abandoned);
        Interrupt::Stop
    }

    fn fresh_address(&mut self, callable: bool) -> Address {
        self.allocations += 1;
        Address::new(mix(self.state.frame.moment(), self.allocations), callable)
    }

    fn allocate(&mut self, object: Object) -> Address {
        let address = self.fresh_address(matches!(object.kind, Kind::Closure { .. } | Kind::Foreign));
        self.allocate_at(address, object);
        address
    }

    fn allocate_at(&mut self, address: Address, mut object: Object) {
        if self.state.widened && self.state.heap.get(address).is_some() {
            object.multiplicity = Multiplicity::Latest;
        }
        self.state.heap.insert(address, object);
    }

    fn new_array(&mut self, elements: Vec<Value>) -> Value {
        self.allocate(Object::array(Address::ARRAY_PROTOTYPE.into(), elements)).into()
    }

    /// An object of the realm, by its name in the standard.
    fn intrinsic_object(&self, name: &foreclick_domain::Key) -> Option<Address> {
        let table = self.state.heap.read(Address::MODELS, name!("intrinsics"))?.as_object()?;
        self.state.heap.read(table, name)?.as_object()
    }
}

/// Whether a value may be an object of which nothing is known.
fn is_untracked(value: &Value) -> bool {
    value.as_unknown().is_some_and(|unknown| unknown.set.has_untracked_objects())
}

/// What comes of using an opaque value.
fn derived_from(value: &Value) -> Value {
    Value::opaque(value.why_opaque().unwrap_or_else(|| Reason::JoinedStates.into()))
}
