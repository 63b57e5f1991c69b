//! What the analyzer found.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::{
    Automaton, Confidence, Edge, Flow, FunctionId, Hazard, Rule, Severity, Span, Step, Vertex, Watch, Witness,
};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Analysis {
    /// One for each unit that meets a fault, so a fault may be here many times.
    pub alarms: Vec<Alarm>,
    pub units: Vec<UnitOutcome>,
    pub functions_analyzed: BTreeSet<FunctionId>,
    /// Those of them that a run from a state of the app has entered. The others were only surveyed.
    #[serde(default)]
    pub functions_from_states: BTreeSet<FunctionId>,
    /// How often a value was left opaque, by reason.
    pub opaque: BTreeMap<String, u64>,
    /// Ways to branches, listeners and screens that the browser has not seen, the most promising first.
    pub leads: Vec<Witness>,
    /// The places at which the order of events may matter, for the explorer of a large app.
    #[serde(default)]
    pub hazards: Vec<Hazard>,
    /// Replies that are worth a try in the browser. Each analysis begins with those of the one before.
    #[serde(default)]
    pub scenarios: Vec<Scenario>,
    /// The event-based call graph.
    pub edges: Vec<Edge<Vertex>>,
    pub orders: Vec<Orders>,
}

/// Steps that put the app into an unusual situation, in which the explorer then tries the page's controls.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Scenario {
    pub steps: Vec<Step>,
    pub priority: Priority,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Priority {
    Low,
    Middle,
    High,
}

/// What the interpreter has learnt from the final steps of one rule's fault at one place.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Orders {
    pub rule: Rule,
    pub span: Span,
    pub automaton: Automaton,
    /// The flow that these very steps make.
    pub flow: Option<Flow<Span>>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Alarm {
    pub rule: Rule,
    pub severity: Severity,
    pub confidence: Confidence,
    /// Where it goes wrong, in app code. For a property access or a method call, the property's name.
    pub span: Span,
    pub message: String,
    /// Where the bad value came from.
    pub origin: Option<Origin>,
    /// Alarms with the same cause are one fault that shows in several places.
    pub cause: Option<Span>,
    /// A remedy, such as "did you mean `amount`?".
    pub help: Option<String>,
    pub witness: Witness,
    /// How many of the witness's first steps the browser has performed before. The others are the analysis's guess.
    pub recorded_steps: usize,
    /// What shows it, if it throws nothing.
    pub watch: Option<Watch>,
    /// Whether it fails in every state that reaches its place, so that no one witness stands for it.
    pub in_every_state: bool,
    /// Whether it fails for another value of an input that was reopened in a snapshot. It is `possible`, since the copies
    /// of the input were known only by their values, but a replay is likely to show it.
    #[serde(default)]
    pub is_reopened: bool,
    /// An index into [`Analysis::units`]; `None` in code that no unit reaches.
    pub unit: Option<usize>,
    pub flow: Option<Flow<Span>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Origin {
    pub span: Span,
    /// Such as "undefined comes from `coupons.get(code)`".
    pub message: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct UnitOutcome {
    /// Such as `click #apply`.
    pub label: String,
    pub function: Option<FunctionId>,
    /// Whether the callback ran in the browser.
    pub fired: bool,
    /// How many recorded states the unit holds.
    pub states: usize,
    /// Interpreter steps.
    pub steps: u64,
    pub time: Duration,
    /// Why the analysis stopped early, if it did.
    pub unfinished: Option<String>,
}
