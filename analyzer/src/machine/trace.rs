//! Runs that go on where another ended, and note what they read.

use std::hash::BuildHasher;
use std::sync::Arc;

use foreclick_domain::{Address, Facts, Heap, Key, Kind, Value, mix, name};
use foreclick_ir::{Dialect, Instruction, Name, Op};
use foreclick_model::ScriptId;
use foreclick_solver::Assignment;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::guide::{Guide, Turn};
use super::{Budget, Ending, Machine, Observer, Run};
use crate::observation::{Fault, Sink};
use crate::program::Program;

/// A state between two events.
#[derive(Clone, Default)]
pub struct Situation {
    pub heap: Heap,
    pub facts: Facts,
    /// What the errors in the heap refer to.
    faults: Arc<[Fault]>,
}

impl From<Heap> for Situation {
    fn from(heap: Heap) -> Self {
        Self { heap, ..Self::default() }
    }
}

/// How an action treats the inputs that it reads, and those that earlier ones have left in the heap.
#[derive(Clone, Copy)]
pub struct Inputs<'a> {
    /// The values of its own. Without them they are unknown.
    pub chosen: Option<&'a Assignment>,
    /// Decides the tests on unknown ones.
    pub guide: Option<&'a Assignment>,
    pub with_random: bool,
}

impl<'a> Inputs<'a> {
    pub fn chosen(choices: &'a Assignment) -> Self {
        Self { chosen: Some(choices), guide: None, with_random: false }
    }
}

/// A hash of one property or variable. All of an array is one cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Cell(u64);

impl Cell {
    pub fn new(address: Address, kind: &Kind, key: &Key) -> Self {
        if *kind == Kind::Array {
            Self::whole(address)
        } else {
            Self(mix(address.bits(), FxBuildHasher.hash_one(key)))
        }
    }

    /// What a built-in reads when it goes over an object.
    pub fn whole(address: Address) -> Self {
        Self(address.bits())
    }
}

#[derive(Default)]
pub struct Trace {
    /// What the run began with. Objects that it makes itself tell nothing of other events.
    before: Heap,
    pub reads: FxHashSet<Cell>,
    /// The objects that the app's own code read or wrote.
    pub touched: FxHashSet<Address>,
    /// A hash of each decided test of the app, with its outcome.
    pub edges: FxHashSet<u64>,
    /// Where the names are that the app read or wrote: the script and the first byte.
    pub names: FxHashSet<(ScriptId, u32)>,
    /// With a guide, the forks on inputs that it took, and those that it did not.
    pub taken: FxHashSet<u64>,
    pub turns: Vec<Turn>,
    /// Whether it made code from text.
    pub has_evaluated: bool,
    /// Of a run that is ahead of its turn: the sinks that it has met, of which the policy has not been told, and
    /// whether it gave up where it would have had to change the program.
    pub sinks: Vec<Sink>,
    pub is_void: bool,
    /// For each path that finished, what is true on it.
    pub conditions: Vec<Vec<Value>>,
    faults: Arc<[Fault]>,
}

impl Run {
    /// Where each path that finished has left the page, and on what conditions.
    pub fn situations(&self) -> impl Iterator<Item = (Situation, &[Value])> {
        let heaps = self
            .endings
            .iter()
            .filter_map(|it| if let Ending::Finished(heap) = it { Some(heap) } else { None });
        heaps.zip(&self.final_facts).zip(&self.trace.conditions).map(|((heap, facts), conditions)| {
            let faults = self.trace.faults.clone();
            (Situation { heap: heap.clone(), facts: facts.clone(), faults }, &conditions[..])
        })
    }
}

impl<'p, 'o> Machine<'p, 'o> {
    /// Runs the action that the heap holds at [`Address::ENTRY`]. Each action of a sequence needs a `turn` of its
    /// own, so that the objects that they make have different addresses.
    pub fn run_action(
        program: &'p Program,
        from: Situation,
        turn: u64,
        inputs: Inputs<'o>,
        budget: Budget,
        is_ahead: bool,
        observer: &'o mut dyn Observer,
    ) -> Run {
        let Some(mut frame) =
            Self::hook_function(&from.heap, name!("runAction")).and_then(|it| Self::root(program, it))
        else {
            return Run { unfinished: Some(super::NO_DRIVER), ..Run::default() };
        };
        frame.context = mix(frame.context, turn);
        let budget = Budget { varies_random: inputs.with_random, ..budget };
        let mut machine = Self::new(program, frame, from.heap.clone(), inputs.chosen, budget, observer);
        machine.is_ahead = is_ahead;
        machine.guide = inputs.guide.map(Guide::new);
        (machine.state.facts, machine.faults) = (from.facts, from.faults.to_vec());
        (machine.is_tracing, machine.run.trace.before) = (true, from.heap);
        machine.run_all_paths();
        machine.run.trace.faults = machine.faults.into();
        machine.run
    }

    /// Called before each instruction.
    #[inline]
    pub(super) fn trace(&mut self, instruction: &Instruction) {
        let code = self.state.frame.code;
        let is_app = code.dialect == Dialect::App;
        if is_app
            && matches!(
                instruction.op,
                Op::Get { .. } | Op::Set { .. } | Op::GetGlobal { .. } | Op::SetGlobal { .. }
            )
        {
            self.run.trace.names.insert((code.id.script, instruction.site.focus.start));
        }
        match &instruction.op {
            Op::GetSlot { scope, slot, .. } if code.dialect != Dialect::Model => {
                if let Ok(Some(scope)) = self.find_scope(*scope) {
                    self.note_read(scope, Some(&Key::Index(*slot)));
                }
            }
            Op::GetImport { import, .. } => {
                if let Some((module, slot)) = self.program.import_target(code.id.script, *import) {
                    self.note_read(Address::module(module), Some(&Key::Index(slot)));
                }
            }
            Op::GetGlobal { key, .. } if code.dialect != Dialect::Model => {
                self.note_read(Address::GLOBAL_LEXICALS, Some(key));
                self.note_read(Address::GLOBAL, Some(key));
            }
            Op::Get { object, name, .. } | Op::Has { object, name, .. } => {
                let Value::Object(address) = self.state.get(*object) else { return };
                let key = if let Name::Constant(key) = name { Some(key) } else { None };
                if self.note_read(address, key) && is_app {
                    self.run.trace.touched.insert(address);
                }
            }
            Op::Set { object, .. } if is_app => {
                self.run.trace.touched.extend(self.state.get(*object).as_object())
            }
            Op::Intrinsic { arguments, .. } => {
                if let Some(Value::Object(address)) = arguments.first().map(|first| self.state.get(*first)) {
                    self.note_read(address, None);
                }
            }
            Op::Branch { test, .. } if is_app => {
                let outcome = self.state.get(*test).truthiness();
                self.run
                    .trace
                    .edges
                    .extend(outcome.map(|outcome| mix(self.state.frame.rank(), outcome.into())));
            }
            _ => {}
        }
    }

    /// Returns whether the object is older than the run.
    fn note_read(&mut self, address: Address, key: Option<&Key>) -> bool {
        let Trace { before, reads, .. } = &mut self.run.trace;
        let Some(object) = before.get(address) else { return false };
        reads.insert(key.map_or(Cell::whole(address), |key| Cell::new(address, &object.kind, key)));
        true
    }
}
