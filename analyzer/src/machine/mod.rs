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
mod flow;
mod fork;
mod frame;
mod guide;
mod intrinsics;
mod jquery;
mod merge;
mod operator;
mod path;
mod quick;
mod read;
mod route;
mod schedule;
mod shape;
mod state;
mod survey;
mod trace;
mod turn;
mod variable;
mod wiring;
mod write;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::time::Instant;

use foreclick_domain::{Address, Heap, Kind, Multiplicity, Object, Route, Str, Value, mix, name};
use foreclick_model::{FunctionId, FunctionIndex, ScriptId, Span};
use foreclick_solver::{Assignment, Choice};
use rustc_hash::{FxHashMap, FxHashSet};

pub use allowance::LIBRARY_CALL_SKIPPED;
pub use context::Summaries;
pub use flow::{is_marked, is_password};
pub use path::Path;
pub use read::MAX_CHAIN;
pub use trace::{Cell, Inputs, Situation};
pub use turn::{TurnEnd, TurnStart};

use crate::events::Wiring;
use crate::observation::{Fault, Observation};
use crate::program::Program;
use crate::whole::ledger::Ledger;
use frame::{Delivery, Frame, SpareFrames};
use schedule::Waiting;
use state::State;

const OUT_OF_STEPS: &str = "it ran out of steps";
pub const OUT_OF_TIME: &str = "the scan ran out of time";
const NO_DRIVER: &str = "the models lack the function that drives it";

pub trait Observer {
    /// Returns whether the path goes on.
    fn observe(&mut self, observation: &Observation<'_>, path: &Path) -> bool;
}

/// Observes nothing.
pub struct Silent;

impl Observer for Silent {
    fn observe(&mut self, _: &Observation<'_>, _: &Path) -> bool {
        true
    }
}

#[derive(Clone, Copy)]
pub struct Budget {
    /// Steps decide, so that results repeat. The deadline is the whole scan's.
    pub steps: u64,
    pub deadline: Option<Instant>,
    /// Whether random numbers are inputs. If not, each has its usual value.
    pub varies_random: bool,
}

impl Budget {
    pub const LARGE: Self = Self { steps: 50_000_000, deadline: None, varies_random: true };
}

/// How a path ended, unless the observer ended it.
#[derive(Clone, Debug)]
pub enum Ending {
    Finished(Heap),
    /// Nothing handled the error that this describes.
    Threw(String),
    /// It cannot happen, or the interpreter gave it up.
    Abandoned,
}

#[derive(Default)]
pub struct Run {
    pub endings: Vec<Ending>,
    /// What each path that finished had learnt, in the order of their endings.
    pub final_facts: Vec<foreclick_domain::Facts>,
    /// Why the run stopped with paths still open, if it did.
    pub unfinished: Option<&'static str>,
    pub steps: u64,
    /// The functions of the app that were entered.
    pub entered: BTreeSet<FunctionId>,
    /// How often a value was left opaque, by reason.
    pub opaque: BTreeMap<Str, u64>,
    /// Where the app's own instructions failed before any fork, whether or not it caught the error.
    pub failures: Vec<Span>,
    /// Whether a random number was an input.
    pub varied_random: bool,
    /// While a witness is checked, each input that was read and its value.
    pub inputs: Vec<Choice>,
    /// What the models traced.
    pub output: Vec<String>,
    pub wiring: Wiring,
    /// The sinks that a marker has reached in a harmless form.
    pub defused: Vec<Span>,
    /// Filled in only for an action.
    pub trace: trace::Trace,
    /// For a turn, one for each path that finished.
    pub turn_ends: Vec<TurnEnd>,
}

impl Run {
    /// The final heap of a run that had one path.
    pub fn only_heap(mut self) -> Result<Heap, String> {
        match (self.endings.pop(), self.endings.len(), self.unfinished) {
            (Some(Ending::Finished(heap)), 0, None) => Ok(heap),
            (Some(Ending::Threw(error)), ..) => Err(error),
            (.., unfinished) => Err(unfinished.unwrap_or("it does not run on one path").into()),
        }
    }
}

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

type Flow<T = ()> = Result<T, Interrupt>;

pub struct Machine<'p, 'o> {
    program: &'p Program,
    observer: &'o mut dyn Observer,
    /// The inputs are these, and no longer unknown.
    pinned: Option<&'o Assignment>,
    guide: Option<guide::Guide<'o>>,
    budget: Budget,
    state: State<'p>,
    waiting: Waiting<'p>,
    spare_frames: SpareFrames<'p>,
    faults: Vec<Fault>,
    /// Set if the outermost frame is being surveyed.
    survey: Option<survey::Survey<'o>>,
    /// The places whose call into a library has overrun its allowance.
    costly_calls: FxHashSet<u64>,
    /// For a call on an opaque receiver, the methods that it may mean and an object that has each.
    inferred: FxHashMap<u64, Vec<(Address, Address)>>,
    /// Whether the unit's own call is over on all paths, and only the tasks that it scheduled are left.
    is_following_up: bool,
    is_tracing: bool,
    /// Whether the run may be thrown away, and so must leave no trace in the program.
    is_ahead: bool,
    /// Set in a turn of a whole program.
    ledger: Option<&'o mut Ledger>,
    /// Whether a text may have a marker in it, and the route of the last such text that an instruction used.
    has_markers: bool,
    last_route: Option<Arc<Route>>,
    /// The event that the app's last call of jQuery has sent.
    triggered: Option<String>,
    /// How many objects the current instruction has made.
    allocations: u64,
    run: Run,
}

impl<'p, 'o> Machine<'p, 'o> {
    /// Runs the call that the heap holds at [`Address::ENTRY`], with all that it brings about.
    pub fn run_unit(
        program: &'p Program,
        heap: Heap,
        pinned: Option<&'o Assignment>,
        budget: Budget,
        observer: &'o mut dyn Observer,
    ) -> Run {
        Self::run_hook(program, name!("runUnit"), heap, pinned, budget, observer)
    }

    /// Runs a top-level function of the models.
    pub fn run_hook(
        program: &'p Program,
        hook: &foreclick_domain::Key,
        heap: Heap,
        pinned: Option<&'o Assignment>,
        budget: Budget,
        observer: &'o mut dyn Observer,
    ) -> Run {
        match Self::hook_function(&heap, hook) {
            Some(function) => Self::run(program, heap, function, pinned, budget, observer),
            None => Run { unfinished: Some(NO_DRIVER), ..Run::default() },
        }
    }

    fn hook_function(heap: &Heap, hook: &foreclick_domain::Key) -> Option<FunctionId> {
        match heap.get(heap.read(Address::MODELS, hook)?.as_object()?)?.kind {
            Kind::Closure { function, .. } => Some(function),
            _ => None,
        }
    }

    /// The outermost frame of a run.
    fn root(program: &'p Program, function: FunctionId) -> Option<Frame<'p>> {
        let context = mix(function.script.0.into(), function.index.0.into());
        let mut frame = Frame::new(program.code(function)?, None, context, Delivery::Drop);
        frame.registers[..3].clone_from_slice(&[Value::UNDEFINED, Address::GLOBAL.into(), Value::UNDEFINED]);
        Some(frame)
    }

    /// Runs the top level of a script, and no job after it.
    pub fn run_script(
        program: &'p Program,
        heap: Heap,
        script: ScriptId,
        budget: Budget,
        observer: &'o mut dyn Observer,
    ) -> Run {
        Self::run(
            program,
            heap,
            FunctionId { script, index: FunctionIndex::TOP_LEVEL },
            None,
            budget,
            observer,
        )
    }

    fn run(
        program: &'p Program,
        heap: Heap,
        function: FunctionId,
        pinned: Option<&'o Assignment>,
        budget: Budget,
        observer: &'o mut dyn Observer,
    ) -> Run {
        let Some(frame) = Self::root(program, function) else {
            return Run { unfinished: Some("its script does not parse"), ..Run::default() };
        };
        let mut machine = Self::new(program, frame, heap, pinned, budget, observer);
        machine.run_all_paths();
        if machine.is_following_up && machine.run.unfinished == Some(OUT_OF_STEPS) {
            machine.run.unfinished = None;
            machine.count_opaque(&"later timers over budget".into());
        }
        machine.run
    }

    fn new(
        program: &'p Program,
        frame: Frame<'p>,
        heap: Heap,
        pinned: Option<&'o Assignment>,
        budget: Budget,
        observer: &'o mut dyn Observer,
    ) -> Self {
        Self {
            program,
            observer,
            pinned,
            guide: None,
            budget,
            state: State { is_exact: pinned.is_some(), ..State::new(frame, heap) },
            waiting: Waiting::default(),
            spare_frames: SpareFrames::default(),
            faults: Vec::new(),
            survey: None,
            costly_calls: FxHashSet::default(),
            inferred: FxHashMap::default(),
            is_following_up: false,
            is_tracing: false,
            is_ahead: false,
            ledger: None,
            has_markers: false,
            last_route: None,
            triggered: None,
            allocations: 0,
            run: Run::default(),
        }
    }

    /// A new opaque value, counted for the report.
    fn opaque(&mut self, reason: impl Into<Str>) -> Value {
        let reason = reason.into();
        self.count_opaque(&reason);
        Value::opaque(reason)
    }

    fn count_opaque(&mut self, reason: &Str) {
        *self.run.opaque.entry(reason.clone()).or_default() += 1;
    }

    fn abandon(&mut self, reason: &str) -> Interrupt {
        self.count_opaque(&reason.into());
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
    Value::opaque(value.opacity().cloned().unwrap_or_else(|| "joined states".into()))
}
