//! A Node.js program, as read from its files.

use std::sync::Arc;

use crate::{Recording, ScriptId};

#[derive(Clone, Debug, Default)]
pub struct NodeProgram {
    /// Its files, scripts and notices; nothing has run. A script's `url` is its absolute path.
    pub recording: Recording,
    /// For each script, what it asks for, in the order of its text.
    pub links: Vec<Vec<Link>>,
    /// The folder from which the report names files.
    pub root: String,
    /// The lowest major version of Node.js that `engines` in its `package.json` allows.
    pub version: Option<u32>,
}

impl NodeProgram {
    pub const ENTRY: ScriptId = ScriptId(0);
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Link {
    pub specifier: String,
    /// Whether it is loaded before the script runs, as for an `import` declaration.
    pub is_static: bool,
    pub target: LinkTarget,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LinkTarget {
    Script(ScriptId),
    /// One of Node's own, without `node:`.
    Core(String),
    Json(Arc<str>),
    /// It is not installed, and the script is ready for that.
    Absent,
    /// It is not analysed, for this reason.
    Opaque(&'static str),
}
