//! What a finding rested on when it was last seen, so that a later scan can tell a fix from a quiet night.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::{FunctionId, Reply, RuntimeError};

/// What happened in one replay.
#[derive(Clone, Debug, Default)]
pub struct Course {
    pub functions: BTreeSet<FunctionId>,
    /// Those that no step has assumed. A request that got no reply has the status 0.
    pub replies: Vec<Reply>,
    pub uncaught: Vec<RuntimeError>,
    /// The app's own scripts that did not load.
    pub missing_scripts: Vec<String>,
}

/// A digest of a file's name, and one of some code in that file. Formatting and comments do not count.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct CodeDigest(pub u32, pub u32);

/// A request and its reply, without their data.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct ExchangeDigest {
    /// Of the method and the path, without its ids.
    pub request: u32,
    pub has_failed: bool,
    /// Of the reply's fields and their types.
    pub shape: u32,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Footprint {
    /// The id that its place gives the finding. It may have kept another from an earlier place.
    pub own_id: String,
    /// The function that fails, if that is the app's.
    pub place: Option<CodeDigest>,
    pub function: Option<String>,
    /// The functions on the stack, and the one that the bad value came from.
    pub causes: Vec<CodeDigest>,
    /// The other code that its replay ran. With no replay, each file of the app.
    pub others: Vec<CodeDigest>,
    /// The ids of elements that those functions name, and that the pages had.
    pub elements: Vec<String>,
    pub exchanges: Vec<ExchangeDigest>,
    /// Digests of the errors that its replay met.
    pub errors: Vec<u32>,
    /// A digest of its whole file. A finding that was stored without a footprint gets this alone.
    pub file_text: Option<u32>,
}
