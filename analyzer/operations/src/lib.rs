//! JavaScript's operators and pure built-ins, on constants and on sets.
//!
//! Each is an [`Operation`]. Its `concrete` function is total: it takes any arguments, and gives
//! `Value::Absent` where JavaScript throws. Its `forward` function leaves that case out. Operands are
//! primitives, except in tests and equalities. An object in an operand's set converts to any primitive.

mod arguments;
mod convert;
mod interval;
pub mod operators;
mod sets;
mod simplify;

use foreclick_domain::{Operation, Query};

pub use simplify::apply;

/// The operations that the models call as `$.name(...)`.
pub static OPERATIONS: &[&Operation] = &[&operators::SAME_VALUE];

/// The queries that the models call as `$.name(...)`.
pub static QUERIES: &[Query] = &[];
