//! The user's invariants, ready to run in a page or in the interpreter.

use std::ops::Range;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::{ScriptId, Span};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Spec {
    /// The spec and the files that it imports, as they are to be shown. The spec comes first.
    pub files: Vec<String>,
    /// The text of the first.
    pub text: Arc<str>,
    /// Each export, with the bytes of `text` that name it.
    pub invariants: Vec<(String, Range<u32>)>,
    /// All files as one expression. It is a function that takes the module `foreclick`, and a function that each turn of
    /// a loop calls, and returns the exports.
    pub code: Arc<str>,
    /// For each line of `code`, an index into `files` and a line of that file.
    pub lines: Vec<(usize, usize)>,
}

impl Spec {
    /// A recording with a spec has its text as the first script. That counts as a library, and is never served.
    pub const SCRIPT: ScriptId = ScriptId(0);

    pub fn place_of(&self, invariant: &str) -> Option<Span> {
        let (_, range) = self.invariants.iter().find(|(name, _)| name == invariant)?;
        Some(Span { script: Self::SCRIPT, start: range.start, end: range.end })
    }

    /// `file:line` for a line of `code`, which counts from 1. Without one, that of the invariant's export.
    pub fn position(&self, line: Option<usize>, invariant: &str) -> String {
        let of_the_export = || {
            let start = self.place_of(invariant).map_or(0, |span| span.start as usize);
            (0, self.text[..start].matches('\n').count() + 1)
        };
        let known = line.and_then(|line| self.lines.get(line.checked_sub(1)?).copied());
        let (file, line) = known.unwrap_or_else(of_the_export);
        format!("{}:{line}", self.files[file])
    }
}
