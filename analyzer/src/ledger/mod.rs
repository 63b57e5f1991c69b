//! What the turns of the event loop have done, as one graph.
//!
//! A node is an effect on one path of one turn, or a state between two turns. An edge leads to what can come next.

pub mod supergraph;

use std::sync::Arc;

use foreclick_domain::{Address, Str};
use foreclick_graphs::Node;
use foreclick_graphs::events::{Emit, Listen};
use foreclick_graphs::handler::Handler;
use foreclick_graphs::order::Operation;
use foreclick_interpreter::observation::Fault;
use foreclick_model::{FunctionId, ScopeIndex, ScriptId, Span};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

pub type Table<T> = IndexSet<T, FxBuildHasher>;

/// An index into [`Ledger::variables`].
pub type Variable = u32;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Effect {
    /// The loop waits for a task.
    Rest,
    /// A turn begins: that of a task, or with `None` the start of the program.
    Turn(Option<Handler>),
    End,
    /// Two paths meet.
    Meeting,
    Exit,
    /// The variable comes to be, with no value.
    Declare(Variable),
    /// It gets a value, or the app tests for one, and so is ready for its lack.
    Settle(Variable),
    Read {
        variable: Variable,
        span: Span,
        /// Whether the code relies on the value, and does not only pass it on.
        is_used: bool,
    },
    /// The lack of a value, which was read there, does harm.
    Misuse {
        variable: Variable,
        read: Span,
        is_conversion: bool,
    },
    Listen {
        listen: Listen,
        emitter: Address,
        outlook: Outlook,
    },
    Emit {
        emit: Emit,
        emitter: Address,
    },
    /// `None` for a listener of the models.
    Deliver(Emit, Option<Listen>),
    Schedule {
        task: Address,
        handler: Handler,
    },
    Begin(Operation),
    Finish(Operation),
    Print(String),
}

/// What a model knows of an event's chances as a listener is added.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Outlook {
    /// It is one of Node's events, but this kind of emitter never sends it.
    Never,
    /// It comes once, and has come.
    Past,
    /// Only scripts send it.
    Own,
    /// The model sends it wherever Node would.
    Modelled,
    /// Node may send it at any time.
    Open,
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub effect: Effect,
    /// A hash of the calls that led to it.
    pub place: u64,
    /// An index into [`Ledger::turns`].
    pub turn: u32,
    /// Whether no join, guess or improbable failure lies on the way to it.
    pub is_sure: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Turn {
    /// The turn before it on the first way that was found.
    pub after: Option<u32>,
    pub task: Option<Address>,
    pub handler: Option<Handler>,
    /// The connection, tick or signal that its work goes back to. `None` for the start of the program.
    pub root: Option<Address>,
    pub is_sure: bool,
    /// Whether it starts from a join of states.
    pub is_joined: bool,
    /// Whether the turn before it ended with a failure of the platform.
    pub follows_a_failure: bool,
    pub has_run_the_app: bool,
    /// How many turns lie before it.
    pub depth: u32,
}

/// A place that registers a listener or sends an event.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct EventSite {
    /// In the app, if that is on the stack.
    pub place: Option<(Span, FunctionId)>,
    /// Whether the app itself makes the call.
    pub is_direct: bool,
    /// `None` if it is not known.
    pub event_type: Option<String>,
    /// What messages call the emitter.
    pub noun: Str,
    pub listener: Option<FunctionId>,
}

/// What the loop calls: all the tasks of one kind from one place.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Callback {
    /// Such as `data` and `a socket`.
    pub event: Str,
    pub source: Str,
    /// An index into [`Ledger::origins`].
    pub origin: Option<u32>,
}

/// An operation on a file or a stream.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Access {
    /// Those with one owner, such as the writes of a stream, keep their order.
    pub owner: Address,
    pub resource: Resource,
    pub mode: Mode,
    pub span: Span,
    pub name: Str,
    /// Whether it counts on a file that the program has not written or has removed, and has not looked for.
    pub is_blind: bool,
    pub is_synchronous: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Resource {
    Path(String),
    /// A stream, a descriptor, or a path that is not known, by the value's fingerprint.
    Other(u64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mode {
    Read,
    /// Of a folder's entries.
    List,
    Write,
    /// Of a file's content into a stream.
    Pipe,
    /// Of a folder.
    Make,
    Remove,
    /// Of a descriptor. It is never over.
    Close,
    /// Of a stream or a handle. It is never over either, but waits for what is under way.
    End,
}

#[derive(Default)]
pub struct Ledger {
    pub entries: Vec<Entry>,
    pub edges: Vec<(Node, Node)>,
    /// The last is the one that runs.
    pub turns: Vec<Turn>,
    /// The declaration of each captured variable of the app that starts without a value.
    pub variables: IndexMap<(ScriptId, ScopeIndex, u32), Span, FxBuildHasher>,
    /// By declaration: where the running turn last read it with no value.
    pub unset_reads: FxHashMap<Span, (Variable, Span)>,
    pub listens: Table<EventSite>,
    pub emits: Table<EventSite>,
    pub callbacks: Table<Callback>,
    /// Where tasks and emitters were made: a hash of the calls, and the app's innermost.
    pub origins: Table<(u64, Option<Span>)>,
    pub accesses: Table<Access>,
    /// The objects that code which is not analysed can get at.
    pub escaped: FxHashSet<Address>,
    /// The app's reads that gave undefined for something that need not be there.
    pub optional_reads: FxHashSet<Span>,
    /// The prototypes of each emitter.
    pub ancestors: FxHashMap<Address, Vec<Address>>,
    /// The emitters that a package has made or used.
    pub shared: FxHashSet<Address>,
    /// The names of the calls that have registered or sent something, by their first byte.
    pub calls_made: FxHashSet<(ScriptId, u32)>,
    /// The modules whose names were computed.
    pub wanted: Table<(ScriptId, String)>,
    /// What the errors in all heaps refer to.
    pub faults: Arc<[Fault]>,
}

impl Ledger {
    pub fn add(&mut self, effect: Effect, place: u64, is_sure: bool, after: &[Node]) -> Node {
        let node = self.entries.len() as Node;
        self.entries.push(Entry { effect, place, turn: self.turns.len().saturating_sub(1) as u32, is_sure });
        self.edges.extend(after.iter().map(|&before| (before, node)));
        node
    }

    pub fn effects(&self) -> impl Iterator<Item = (Node, &Entry)> + Clone {
        (0..).zip(&self.entries)
    }

    pub fn turn_of(&self, node: Node) -> &Turn {
        &self.turns[self.entries[node as usize].turn as usize]
    }

    /// The nodes on the paths to one, as far back as the edges from this index on go.
    pub fn leading_to(&self, last: Node, first_edge: usize) -> FxHashSet<Node> {
        let mut nodes = FxHashSet::from_iter([last]);
        for (before, after) in self.edges[first_edge..].iter().rev() {
            if nodes.contains(after) {
                nodes.insert(*before);
            }
        }
        nodes
    }

    pub fn has_escaped(&self, emitter: Address) -> bool {
        let ancestors = self.ancestors.get(&emitter).into_iter().flatten();
        ancestors.chain([&emitter]).any(|it| self.escaped.contains(it))
    }
}

/// The index of an item, which is added if it is new.
pub fn intern<T: std::hash::Hash + Eq>(table: &mut Table<T>, item: T) -> u32 {
    table.insert_full(item).0 as u32
}
