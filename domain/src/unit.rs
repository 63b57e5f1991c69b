//! What the analyzer starts from.

use std::sync::Arc;

use foreclick_model::{BuiltinId, Exit, FunctionId, ScriptId, Step};

use crate::{Address, Heap};

/// The built-in objects, before any script of the app has run.
#[derive(Clone, Debug, Default)]
pub struct Realm {
    pub heap: Heap,
    /// The address of each of the recording's built-ins.
    pub builtins: Vec<Address>,
}

impl Realm {
    pub fn builtin(&self, id: BuiltinId) -> Option<Address> {
        self.builtins.get(id.0 as usize).copied()
    }
}

/// One callback for one kind of event on one target, with the states that it may start in.
#[derive(Clone, Debug)]
pub struct Unit {
    /// Such as `click #apply`.
    pub label: String,
    pub function: Option<FunctionId>,
    pub trigger: Trigger,
    /// Whether the callback ran in the browser.
    pub fired: bool,
    /// Whether library code calls the callback, and may catch what it throws.
    pub through_library: bool,
    /// The recorded states. Each differs as much as can be from those before it.
    pub starts: Vec<Start>,
    /// How many of the first states to analyse on their own.
    pub apart: usize,
    /// The joins of the other states. Addresses hold within one page load, so each load has its own.
    pub joined: Vec<Heap>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Trigger {
    /// The top level of a script.
    Script(ScriptId),
    /// An event of this type.
    Event(String),
    Timer,
    /// A promise job, an observer, a custom element's reaction.
    Other,
}

/// One recorded state.
///
/// The object at [`Address::ENTRY`] holds the call in the slots `callee`, `this` and `arguments`. For
/// an event it also has `type` and `currentTarget`, and `event` unless the listener never fired.
#[derive(Clone, Debug)]
pub struct Start {
    pub heap: Heap,
    /// The steps that led here. If the callback is a listener that fired, the last is the one that fired it.
    pub steps: Arc<[Step]>,
}

/// A call that the browser made, with the states on both sides of it.
#[derive(Clone, Debug)]
pub struct ObservedCall {
    /// That of its unit.
    pub label: String,
    pub function: FunctionId,
    pub trigger: Trigger,
    /// Holds the call as the heap of a [`Start`] does, and with it the page's `lastTimerId`.
    pub before: Heap,
    pub after: Heap,
    pub exit: Exit,
}
