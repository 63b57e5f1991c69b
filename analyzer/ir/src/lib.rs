//! Register code, and the lowering of JavaScript to it.
//!
//! The instruction set is small because all that can run other code in a loop (iteration, spread,
//! `instanceof`, classes, promises) is a call to a function of the models, listed in
//! `models/hooks.d.ts`.

mod code;
mod listing;
mod liveness;
mod lower;
mod op;
mod operands;
mod pack;
mod portable;
mod tidy;
mod verify;

pub use code::*;
pub use lower::{lower, lower_eval, lower_recorded};
pub use op::*;
pub use pack::{Packed, pack};
pub use verify::{Violation, verify};
