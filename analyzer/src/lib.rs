//! The rules, and the searches that run the interpreter for them.
//!
//! A unit is analysed in two stages. A run over all inputs proposes alarms, each with the path that leads
//! to it. Then inputs are chosen for that path, and a run with those inputs decides whether the alarm is
//! `likely`. So the first run may lose precision wherever that saves time, at no cost to the user's trust.
//! The search in `order` does the same for sequences of events.

mod analyzer;
mod check;
mod events;
mod hazards;
mod ledger;
mod oracle;
mod order;
mod reopen;
mod replies;
mod rules;
mod sandbox;
mod settings;
mod study;
mod survey;
mod vocabulary;
mod whole;
mod witness;

pub use foreclick_interpreter::program::Store;
pub use foreclick_interpreter::{BUDGETS, Budgets, BusRole, Declared, Ending, Models, interrupt};

pub use self::analyzer::Analyzer;
pub use self::oracle::{Comparison, Precision, Verdict, Verdicts};
pub use self::rules::{Explanation, explain};
pub use self::sandbox::{Outcome, Sandbox};
pub use self::settings::{LoopSettings, Sensitivity, Settings};
pub use self::study::Study;
pub use self::whole::{NodeAnalysis, NodeAnalyzer};
