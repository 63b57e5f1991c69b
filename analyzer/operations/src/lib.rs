//! JavaScript's operators and pure built-ins, on constants and on sets.
//!
//! Each is a [`foreclick_domain::Operation`]. Its `concrete` function is total: it takes any arguments, and gives
//! `Value::Absent` where JavaScript throws. Its `forward` function leaves that case out. Operands are
//! primitives, except in tests and equalities. An object in an operand's set converts to any primitive.

mod arguments;
mod convert;
mod interval;
mod natives;
pub mod operators;
mod pick;
mod sets;
mod simplify;

pub use natives::{OPERATIONS, QUERIES};
pub use pick::PICK;
pub use simplify::apply;
