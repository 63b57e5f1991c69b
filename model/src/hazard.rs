//! Code that works only in some orders of events.

use serde::{Deserialize, Serialize};

use crate::FunctionId;

/// A function of the app that uses something without a test, which earlier events may have taken away. It is no alarm,
/// but tells the explorer which sequences are worth their time.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Hazard {
    pub function: FunctionId,
    pub kind: HazardKind,
    /// The functions of the app around it, the innermost first. They have run wherever it can.
    pub owners: Vec<FunctionId>,
    /// The other functions that share the variables of the nearest owner, and so may write what it reads.
    pub neighbours: Vec<FunctionId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum HazardKind {
    /// It uses an element of the page after a reply or a timer, when the user may have left.
    Late,
    /// It uses the first or the last item of a list that may be empty.
    Empty,
    /// It uses the result of a search that may find nothing.
    Missing,
}
