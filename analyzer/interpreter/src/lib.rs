//! The abstract interpreter.
//!
//! A client picks a mode by the function that it calls: [`run_unit`], [`run_action`], [`run_turn`] or [`survey`]. It
//! follows the run through a [`Monitor`]. The interpreter knows no rule, no search and no report.

mod budgets;
mod deadline;
mod machine;
mod models;
mod monitor;
pub mod observation;
mod policy;
pub mod program;
mod realm;

use std::sync::OnceLock;

pub use budgets::{BUDGETS, Budgets};
pub use deadline::{has_passed, interrupt};
pub use machine::{
    Budget, Ending, Fork, Frame, Inputs, KnownNames, MAX_CASES, MAX_CHAIN, Path, Run, Situation, Turn,
    Unfinished, View, Visits, is_marked, is_password, run_action, run_hook, run_turn, run_unit, survey,
};
pub use models::Models;
pub use monitor::{Mark, Monitor, Signal, Silent};
pub use policy::{BusRole, Declared, Policy, Special};
pub use realm::build_realm;

/// Parsing and lowering recurse as deep as a script nests.
pub fn on_large_stacks<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    static POOL: OnceLock<Option<rayon::ThreadPool>> = OnceLock::new();
    match POOL.get_or_init(|| {
        rayon::ThreadPoolBuilder::new().stack_size(foreclick_syntax::STACK_BYTES).build().ok()
    }) {
        Some(pool) => pool.install(work),
        None => work(),
    }
}
