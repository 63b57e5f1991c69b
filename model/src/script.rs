//! Scripts, and places in them.

use std::ops::Range;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::SourceMap;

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
    /// A module of Node.js: the body of a function of `exports`, `require`, `module`, `__filename` and `__dirname`.
    CommonJs,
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
    /// A bundle that has any of the app's code is the app's. [`Self::role_of`] tells its parts apart.
    pub role: Role,
    pub text: Arc<str>,
    /// The functions that the author wrote, without the top level, in the order of their numbers. Empty
    /// if the script does not parse.
    pub functions: Vec<FunctionSite>,
    #[serde(default)]
    pub map: Option<Arc<SourceMap>>,
}

impl Script {
    /// Whether it is part of a document, or was handed to the browser as text.
    pub fn is_inline(&self) -> bool {
        self.offset > 0 || self.kind == ScriptKind::Handler || self.url.starts_with(Self::MADE_AT_RUN_TIME)
    }

    /// The start of the `url` of a script that the page has made from text.
    pub const MADE_AT_RUN_TIME: &str = "made-at-run-time:";

    /// Whose a function is: the app's if any code in it is.
    pub fn role_of(&self, function: Range<u32>) -> Role {
        match &self.map {
            Some(map) if !map.has_app_code_in(function) => Role::Library,
            _ => self.role,
        }
    }

    /// Whose the code at a byte is. What a tool has added goes with the function around it.
    pub fn role_at(&self, offset: u32) -> Role {
        let Some(map) = self.map.as_ref().filter(|_| self.role == Role::App) else { return self.role };
        let of_function = || Some(self.role_of(self.function_around(offset)?.range()));
        map.original_at(offset).map(|original| original.role).or_else(of_function).unwrap_or(Role::Library)
    }

    pub fn role_of_function(&self, index: FunctionIndex) -> Role {
        self.function(index).map_or(self.role, |site| self.role_of(site.range()))
    }

    pub fn function(&self, index: FunctionIndex) -> Option<&FunctionSite> {
        let position = self.functions.binary_search_by_key(&index, |site| site.index).ok()?;
        Some(&self.functions[position])
    }

    /// The innermost one.
    pub fn function_around(&self, offset: u32) -> Option<&FunctionSite> {
        self.functions.iter().filter(|site| site.range().contains(&offset)).max_by_key(|site| site.start)
    }

    pub fn app_functions(&self) -> impl Iterator<Item = &FunctionSite> {
        self.functions.iter().filter(|site| self.role_of(site.range()) == Role::App)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct FunctionSite {
    pub index: FunctionIndex,
    pub start: u32,
    pub end: u32,
    /// The function's own name, or that of the variable or property that it is assigned to.
    pub name: Option<String>,
}

impl FunctionSite {
    pub fn range(&self) -> Range<u32> {
        self.start..self.end
    }
}
