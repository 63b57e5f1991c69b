//! The one interface through which a client follows a run.

use foreclick_domain::{Address, Str, Value};
use foreclick_ir::{Code, Instruction};
use foreclick_model::ScriptId;

use crate::observation::Observation;
use crate::{Path, View};

/// A number that each path carries for the monitor. The paths of a fork both start with that of their parent.
pub type Mark = u32;

/// Each method does nothing unless it is implemented. A pair of monitors is a monitor too.
pub trait Monitor {
    /// Something has happened that may be a fault. Returns whether the path goes on.
    fn observe(&mut self, _: &Observation<'_>, _: &Path) -> bool {
        true
    }

    /// Returns the answer to a signal that asks for one.
    fn signal(&mut self, _: Signal<'_>, _: &mut View<'_, '_>) -> Option<Value> {
        None
    }

    /// Whether it wants [`Self::instruction`], which makes a run several times slower. A run asks once.
    fn follows_instructions(&self) -> bool {
        false
    }

    /// The instruction is about to run.
    fn instruction(&mut self, _: &Instruction, _: &mut View<'_, '_>) {}

    /// Two paths with different marks are joined at a [position](View::position). Returns the mark of the join.
    fn join(&mut self, _marks: [Mark; 2], _position: u64) -> Option<Mark> {
        None
    }
}

/// What the interpreter or a model tells a monitor, or asks of it. `models/node/node.d.ts` describes those of Node.js.
#[derive(Clone, Copy)]
pub enum Signal<'a> {
    /// A function of the app is about to be entered.
    Entry(&'a Code),
    /// The app is about to make a call that [`Policy::is_watched`](crate::Policy::is_watched) has picked.
    WatchedCall {
        receiver: &'a Value,
        arguments: &'a [Value],
    },
    /// A value is null, undefined or no function where that does harm.
    Misuse {
        value: &'a Value,
        is_conversion: bool,
    },
    /// The path has returned from its outermost frame.
    Finish,

    /// A listener is added in a page. A timer has no target.
    Listen {
        target: &'a Value,
        event_type: &'a Value,
        callback: &'a Value,
        capture: bool,
    },
    /// An event that a script has made is about to be dispatched in a page.
    Dispatch {
        target: &'a Value,
        event: &'a Value,
    },

    /// Asks for a token for the calls that have led here.
    Origin,
    Schedule {
        task: Address,
    },
    Unschedule {
        task: Address,
    },
    /// Asks whether no task keeps the process alive.
    IsIdle,
    Exit,
    /// A listener is added to an emitter. Asks for a token.
    Register {
        emitter: Address,
        event_type: &'a Value,
        listener: &'a Value,
        outlook: &'a Str,
    },
    /// An emitter sends an event. Asks for a token.
    Announce {
        emitter: Address,
        event_type: &'a Value,
        is_of_a_script: bool,
    },
    /// An event reaches a listener. Both are given by their tokens.
    Deliver {
        event: &'a Value,
        listener: &'a Value,
    },
    /// An operation on a file or a stream begins. Asks for a token.
    BeginAccess(Address),
    EndAccess {
        token: &'a Value,
    },
    /// Code that is not analysed gets this value.
    Expose(&'a Value),
    /// The running read gives undefined for something that need not be there.
    OptionalRead,
    /// The caller of the running model holds this emitter.
    Share {
        emitter: Address,
    },
    Print(&'a Str),
    /// A script asks for a module that the program lacks, by a name that it has computed.
    MissingModule {
        importer: ScriptId,
        specifier: &'a str,
    },
}

/// Follows nothing.
pub struct Silent;

impl Monitor for Silent {}

impl<A: Monitor + ?Sized, B: Monitor + ?Sized> Monitor for (&mut A, &mut B) {
    fn observe(&mut self, observation: &Observation<'_>, path: &Path) -> bool {
        self.0.observe(observation, path) & self.1.observe(observation, path)
    }

    fn signal(&mut self, signal: Signal<'_>, view: &mut View<'_, '_>) -> Option<Value> {
        self.0.signal(signal, view).or(self.1.signal(signal, view))
    }

    fn follows_instructions(&self) -> bool {
        self.0.follows_instructions() || self.1.follows_instructions()
    }

    fn instruction(&mut self, instruction: &Instruction, view: &mut View<'_, '_>) {
        self.0.instruction(instruction, view);
        self.1.instruction(instruction, view);
    }

    fn join(&mut self, marks: [Mark; 2], position: u64) -> Option<Mark> {
        self.0.join(marks, position).or(self.1.join(marks, position))
    }
}
