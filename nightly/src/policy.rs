//! What a team has decided about its findings.

use std::path::PathBuf;

use foreclick_model::{Rule, Severity};

#[derive(Clone, Debug, Default)]
pub struct Policy {
    /// Only what is new or regressed since then fails a run.
    pub baseline: Option<Baseline>,
    pub fail_on: FailOn,
    /// A scan fails that reaches less than this many percent of what the last one did.
    pub min_reach: Option<u8>,
    /// The last level of a rule counts, and `None` turns it off.
    pub levels: Vec<(Rule, Option<Severity>)>,
    /// The history that the scan belongs to, if not that of its target.
    pub name: Option<String>,
}

#[derive(Clone, Debug)]
pub enum Baseline {
    LastScan,
    Report(PathBuf),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum FailOn {
    /// Errors and warnings.
    #[default]
    Warning,
    Error,
    /// Errors and warnings that have happened in the browser.
    Confirmed,
    Never,
}

impl Policy {
    /// The level that it gives a rule, if any. `Some(None)` is off.
    pub fn level_of(&self, rule: Rule) -> Option<Option<Severity>> {
        self.levels.iter().rfind(|(other, _)| *other == rule).map(|(_, level)| *level)
    }
}
