//! Analyses of event graphs, as Datalog rules with lattices. They know numbered nodes and edges, and no JavaScript.
//!
//! Each rule joins at most two relations. `ascent` then runs over the smaller one, so that a long chain of handlers,
//! which takes a round for each, does not scan a whole relation in each round.

#![expect(clippy::just_underscores_and_digits, reason = "`ascent` names each `_` of a rule so")]
// The code that `ascent` generates clones and compares whatever a column holds.
#![allow(clippy::clone_on_copy, clippy::collapsible_if, clippy::unused_enumerate_index)]

pub mod events;
pub mod handler;
pub mod ide;
pub mod order;

pub type Node = u32;
