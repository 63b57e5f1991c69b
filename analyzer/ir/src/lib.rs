//! Register code, and the lowering of JavaScript to it.
//!
//! The instruction set is small because all that can run other code in a loop (iteration, spread,
//! `instanceof`, classes, promises) is a call to a function of the models, listed in
//! `models/hooks.d.ts`.

mod code;
mod op;

pub use code::*;
pub use op::*;
