//! What an action reads and touches, and which ways it takes.

use std::hash::BuildHasher;

use foreclick_domain::{Address, Heap, Key, Kind, Value, mix};
use foreclick_interpreter::{Monitor, Signal, View};
use foreclick_ir::{Dialect, Instruction, Name, Op};
use foreclick_model::ScriptId;
use rustc_hash::{FxBuildHasher, FxHashSet};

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
    /// For each path that finished, what is true on it.
    pub conditions: Vec<Vec<Value>>,
}

impl Monitor for Trace {
    fn signal(&mut self, signal: Signal<'_>, view: &mut View<'_, '_>) -> Option<Value> {
        if let Signal::Finish = signal {
            self.conditions.push(view.path().conditions());
        }
        None
    }

    fn follows_instructions(&self) -> bool {
        true
    }

    fn instruction(&mut self, instruction: &Instruction, view: &mut View<'_, '_>) {
        let code = view.frame().code;
        let is_app = code.dialect == Dialect::App;
        if is_app
            && matches!(
                instruction.op,
                Op::Get { .. } | Op::Set { .. } | Op::GetGlobal { .. } | Op::SetGlobal { .. }
            )
        {
            self.names.insert((code.id.script, instruction.site.focus.start));
        }
        match &instruction.op {
            Op::GetSlot { scope, slot, .. } if code.dialect != Dialect::Model => {
                if let Some(scope) = view.scope(*scope) {
                    self.note_read(scope, Some(&Key::Index(*slot)));
                }
            }
            Op::GetImport { import, .. } => {
                if let Some((module, slot)) = view.program().import_target(code.id.script, *import) {
                    self.note_read(Address::module(module), Some(&Key::Index(slot)));
                }
            }
            Op::GetGlobal { key, .. } if code.dialect != Dialect::Model => {
                self.note_read(Address::GLOBAL_LEXICALS, Some(key));
                self.note_read(Address::GLOBAL, Some(key));
            }
            Op::Get { object, name, .. } | Op::Has { object, name, .. } => {
                let Value::Object(address) = view.get(*object) else { return };
                let key = if let Name::Constant(key) = name { Some(key) } else { None };
                if self.note_read(address, key) && is_app {
                    self.touched.insert(address);
                }
            }
            Op::Set { object, .. } if is_app => self.touched.extend(view.get(*object).as_object()),
            Op::Intrinsic { arguments, .. } => {
                if let Some(Value::Object(address)) = arguments.first().map(|first| view.get(*first)) {
                    self.note_read(address, None);
                }
            }
            Op::Branch { test, .. } if is_app => {
                let outcome = view.get(*test).truthiness();
                self.edges.extend(outcome.map(|outcome| mix(view.frame().rank(), outcome.into())));
            }
            _ => {}
        }
    }
}

impl Trace {
    pub fn new(before: Heap) -> Self {
        Self { before, ..Self::default() }
    }

    /// Returns whether the object is older than the run.
    fn note_read(&mut self, address: Address, key: Option<&Key>) -> bool {
        let Self { before, reads, .. } = self;
        let Some(object) = before.get(address) else { return false };
        reads.insert(key.map_or(Cell::whole(address), |key| Cell::new(address, &object.kind, key)));
        true
    }
}
