//! Scripts, and places in them.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

/// An index into [`crate::Recording::scripts`]. A script keeps its id over all page loads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct ScriptId(pub u32);

/// A function's number in its script, as `foreclick-syntax` counts. The top level is number 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct FunctionIndex(pub u32);

impl FunctionIndex {
    pub const TOP_LEVEL: Self = Self(0);
}

/// A scope's number in its script, as `foreclick-syntax` counts. The outermost is number 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct ScopeIndex(pub u32);

impl ScopeIndex {
    pub const TOP_LEVEL: Self = Self(0);
}

/// A function in the source, as opposed to one of its closures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct FunctionId {
    pub script: ScriptId,
    pub index: FunctionIndex,
}

/// A range of UTF-8 byte offsets into [`Script::text`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Span {
    pub script: ScriptId,
    pub start: u32,
    pub end: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum ScriptKind {
    Classic,
    Module,
    /// The text of an `on...` attribute: the body of a function of `event`.
    Handler,
}

/// Whose code a script is. Findings and function counts are about the app's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Role {
    App,
    Library,
}

/// A script as the server sent it, before instrumentation.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Script {
    pub id: ScriptId,
    /// The URL of the script, or of the document that holds it.
    pub url: String,
    /// The key of that resource in [`crate::Recording::files`].
    pub file: String,
    /// The byte at which `text` starts in the file: 0 unless the script is part of a document.
    pub offset: u32,
    pub kind: ScriptKind,
    pub role: Role,
    pub text: Arc<str>,
    /// The functions that the author wrote, without the top level. Empty if the script does not parse.
    pub functions: Vec<FunctionSite>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct FunctionSite {
    pub index: FunctionIndex,
    pub start: u32,
    pub end: u32,
    /// The function's own name, or that of the variable or property that it is assigned to.
    pub name: Option<String>,
}
