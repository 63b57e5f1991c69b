//! HTML text to nodes, and nodes to text.

mod holes;
mod parse;
mod write;

pub use parse::{makes_name, parse};
pub use write::{markup_of, text_of};
