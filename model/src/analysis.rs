//! What the analyzer found.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use crate::{Confidence, FunctionId, Rule, Severity, Span, Step};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Analysis {
    /// One for each unit that meets a fault, so a fault may be here many times.
    pub alarms: Vec<Alarm>,
    pub units: Vec<UnitOutcome>,
    pub functions_analyzed: BTreeSet<FunctionId>,
    /// How often a value was left opaque, by reason.
    pub opaque: BTreeMap<String, u64>,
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
    /// An index into [`Analysis::units`]; `None` in code that no unit reaches.
    pub unit: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Origin {
    pub span: Span,
    /// Such as "undefined comes from `coupons.get(code)`".
    pub message: String,
}

/// How to make an alarm happen, starting from a clean browser at the target's URL.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Witness {
    pub steps: Vec<Step>,
    pub assumptions: Vec<Assumption>,
}

/// A choice of the outside world that a witness needs and no step makes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Assumption {
    /// What `Math.random()` returns during the last step, call by call.
    Random {
        values: Vec<f64>,
    },
    /// The time during the last step, in milliseconds since 1970.
    Clock {
        epoch_ms: f64,
    },
    /// The request gets this status, or with `None` no answer.
    RequestFails {
        url: String,
        status: Option<u16>,
    },
    StorageLacks {
        key: String,
    },
    /// The answer to `confirm` or `prompt`; `None` dismisses the dialog.
    Dialog {
        answer: Option<String>,
    },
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
    /// Why the analysis stopped early, if it did.
    pub unfinished: Option<String>,
}
