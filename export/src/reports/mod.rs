//! A whole report in the formats that CI systems read.

mod dot;
mod finding;
mod junit;
mod line_hash;
mod markdown;
mod sarif;

use foreclick_model::{Finding, Rule};

pub use self::dot::dot;
pub use self::finding::finding_in_markdown;
pub use self::junit::junit;
pub use self::markdown::markdown;
pub use self::sarif::sarif;

/// What a report does not hold itself.
pub struct Context<'a> {
    /// A rule's summary, and its details.
    pub describe: &'a dyn Fn(Rule) -> (String, String),
    /// The path in the repository of a report's `file`.
    pub path_of: &'a dyn Fn(&str) -> String,
    /// Whether a finding fails this run.
    pub fails: &'a dyn Fn(&Finding) -> bool,
}

/// On one line.
fn reproduction(finding: &Finding) -> String {
    match finding.witness.sentences() {
        _ if !finding.reached => "no steps are known".to_owned(),
        _ if finding.is_of_node => {
            [&["the program starts".to_owned()], &finding.steps[..]].concat().join(", ")
        }
        steps if steps.is_empty() => "open the app".to_owned(),
        steps => steps.join(", "),
    }
}
