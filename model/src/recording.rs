//! All that the collector saw of an app.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::{FunctionId, Notice, Page, Record, Script, ScriptId, Span, Step};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Recording {
    pub target: String,
    /// Whether the app is a folder of files, so that its pages and replies change only with its code.
    #[serde(default)]
    pub is_static: bool,
    /// The text of each document and script, by the URL's path without its first `/`
    /// (`index.html` for `/`).
    pub files: BTreeMap<String, Arc<str>>,
    pub scripts: Vec<Script>,
    /// The browser's own objects before any script of the app ran.
    pub builtins: Vec<Builtin>,
    pub pages: Vec<Page>,
    pub replies: Vec<Reply>,
    /// What has led to each of the replies, in their order.
    #[serde(default)]
    pub requests: Vec<SentRequest>,
    /// How many replies were too long to keep, or never ended.
    #[serde(default)]
    pub replies_cut_off: u64,
    pub errors: Vec<RuntimeError>,
    pub functions_run: BTreeSet<FunctionId>,
    /// How many steps were performed in all.
    pub actions: u64,
    pub notices: Vec<Notice>,
    /// The entries of the documents' import maps.
    #[serde(default)]
    pub import_map: Vec<ImportRule>,
    #[serde(default)]
    pub spec: Option<Arc<crate::Spec>>,
}

/// An entry of an import map. Its URLs are absolute.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ImportRule {
    /// The start of the URLs of the modules that it is for; empty for all.
    pub scope: String,
    /// A bare name or a URL. If it ends in `/`, any rest matches.
    pub specifier: String,
    pub url: String,
}

impl Recording {
    pub fn script(&self, id: ScriptId) -> Option<&Script> {
        self.scripts.get(id.0 as usize)
    }
}

/// An object that the browser provides.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Builtin {
    /// A shortest path to it from the global object: `Array.prototype.map`,
    /// `Array.prototype[Symbol.iterator]`, `get Node.prototype.parentNode`. An object that no path
    /// reaches starts one under its name in the standard: `%ArrayIteratorPrototype%.next`.
    pub name: String,
    /// Its values are primitives and other built-ins. A method's record lists no properties.
    pub record: Record,
}

/// What the server answered to `fetch` or `XMLHttpRequest`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Reply {
    pub method: String,
    pub url: String,
    pub status: u16,
    pub content_type: Option<String>,
    /// `None` if it is binary or too long.
    pub body: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct SentRequest {
    /// `None` if it has none, or one that is binary or too long.
    pub body: Option<String>,
    /// See [`Variation::operation`](crate::Variation::operation).
    pub operation: Option<String>,
    /// The fewest steps that are known to send it.
    pub steps: Vec<Step>,
}

/// An exception or rejection that nothing in the page handled, or the [sign](Self::sign) of a bug that throws nothing.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct RuntimeError {
    /// The error's `name`, or `None` if what was thrown is no error.
    pub name: Option<String>,
    pub message: String,
    pub rejection: bool,
    /// Empty spans in the original scripts, innermost frame first.
    pub stack: Vec<Span>,
    pub steps: Vec<Step>,
}
