//! How far a scan got with each function and branch of the app.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct FileCoverage {
    pub file: String,
    /// In the order of their starts.
    pub functions: Vec<FunctionCoverage>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct FunctionCoverage {
    pub name: Option<String>,
    pub line: u32,
    pub column: u32,
    pub end_line: u32,
    pub reach: Reach,
}

/// An arm of an `if`, a `switch` or a `?:`, or a `catch` block.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct BranchCoverage {
    pub file: String,
    pub line: u32,
    pub column: u32,
    pub end_line: u32,
    pub has_run: bool,
}

impl BranchCoverage {
    /// Sorts branches by their places. Of those at one place, one stays, which has run if any of them has.
    pub fn unite(all: &mut Vec<Self>) {
        all.sort_by(|a, b| {
            (&a.file, a.line, a.column, b.has_run).cmp(&(&b.file, b.line, b.column, a.has_run))
        });
        all.dedup_by(|a, b| (&a.file, a.line, a.column) == (&b.file, b.line, b.column));
    }
}

/// Ordered from least to most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Reach {
    NotReached,
    /// The analysis went through it, but the browser never ran it.
    Analyzed,
    Run,
}

impl FileCoverage {
    pub fn count(&self, reach: Reach) -> usize {
        self.functions.iter().filter(|function| function.reach == reach).count()
    }

    /// That of the innermost function on a line, and the least if several start there. `None` outside functions.
    pub fn reach_at(&self, line: u32) -> Option<Reach> {
        let started = &self.functions[..self.functions.partition_point(|function| function.line <= line)];
        let innermost = started.iter().rfind(|function| function.end_line >= line)?;
        let beside = started.iter().rev().take_while(|function| function.line == line);
        beside.chain([innermost]).map(|function| function.reach).min()
    }

    /// Takes in another scan's coverage of the same text.
    pub fn absorb(&mut self, functions: impl IntoIterator<Item = FunctionCoverage>) {
        self.functions.extend(functions);
        self.functions.sort_by_key(|it| (it.line, it.column, std::cmp::Reverse((it.end_line, it.reach))));
        self.functions.dedup_by_key(|it| (it.line, it.column, it.end_line));
    }
}
