//! The event-based call graph of an app, and the orders of events that lead to one fault.

use serde::{Deserialize, Serialize};

use crate::{FunctionId, Location};

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct EventGraph {
    /// In the order of their ids.
    pub nodes: Vec<GraphNode>,
    pub edges: Vec<Edge<String>>,
    /// How many edges are left out for the graph's size.
    pub edges_left_out: usize,
}

/// A function of the app, or an event type at a target.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct GraphNode {
    pub id: String,
    pub label: String,
    /// `None` for an event.
    pub location: Option<Location>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Edge<Node> {
    pub kind: EdgeKind,
    pub from: Node,
    pub to: Node,
    /// What is listened to, or the phase in which an event reaches a listener that is not at its target.
    pub label: String,
}

/// The most telling first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum EdgeKind {
    /// From a function to the event that it sends, and from an event to each listener that gets it.
    Emit,
    /// From a function to the listener that it registers.
    Listen,
    Call,
    /// From a listener to one that has run after it: for the same event, or for a later one that depends on it.
    MayHappenBefore,
}

impl EdgeKind {
    pub const ALL: [Self; 4] = [Self::Emit, Self::Listen, Self::Call, Self::MayHappenBefore];

    pub fn name(self) -> &'static str {
        match self {
            Self::Emit => "emit",
            Self::Listen => "listen",
            Self::Call => "call",
            Self::MayHappenBefore => "may-happen-before",
        }
    }
}

/// A node as the analyzer knows it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Vertex {
    Function(FunctionId),
    /// Such as `click #save`.
    Event(String),
}

/// A deterministic automaton that accepts the sequences of events whose last one shows a fault.
///
/// It starts in state 0. An event with no transition cannot happen there, or puts the fault out of reach.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Automaton {
    pub events: Vec<String>,
    /// For each state, the state that each of the events leads to.
    pub transitions: Vec<Vec<Option<usize>>>,
    /// No transition leaves it.
    pub accepting: usize,
    /// Why other sequences of these events may show the fault too, as a sentence.
    pub limit: Option<String>,
}

impl Automaton {
    /// One that accepts this sequence alone.
    pub fn chain(sequence: &[String], limit: &str) -> Self {
        let mut events: Vec<String> = Vec::new();
        for event in sequence {
            events.extend((!events.contains(event)).then(|| event.clone()));
        }
        let row = |state: usize| {
            events.iter().map(|event| (sequence.get(state) == Some(event)).then_some(state + 1)).collect()
        };
        let transitions = (0..=sequence.len()).map(row).collect();
        Self { events, transitions, accepting: sequence.len(), limit: Some(limit.to_owned()) }
    }

    /// `sequence` holds indexes into `events`.
    pub fn accepts(&self, sequence: &[usize]) -> bool {
        let next = |state: usize, &event: &usize| *self.transitions.get(state)?.get(event)?;
        sequence.iter().try_fold(0, next) == Some(self.accepting)
    }

    /// Each transition: its state, its event, and the next state.
    pub fn arrows(&self) -> impl Iterator<Item = (usize, usize, usize)> {
        self.transitions.iter().enumerate().flat_map(|(from, row)| {
            row.iter().enumerate().filter_map(move |(event, to)| Some((from, event, (*to)?)))
        })
    }
}
