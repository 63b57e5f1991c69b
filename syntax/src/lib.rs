//! Parsing and scope resolution.
//!
//! The instrumentor and the analyzer each parse a script on their own. They agree on what "slot 2 of
//! scope 7" and "function 12" mean because both take those numbers from the [`ScopeTree`] built here.
//!
//! Parsing and resolving recurse as deep as the program nests, so callers provide a stack of
//! [`STACK_BYTES`]. Text that nests too deeply even for that is refused.

mod early;
mod nesting;
mod parse;
mod resolve;
mod tree;

pub use early::bound_names;
pub use nesting::{MAX_OPEN_TOKENS, STACK_BYTES};
pub use parse::{
    Caller, MOST_SCRIPT_BYTES, ParseError, Parsed, check_nesting, offset, parse, parse_eval, parse_excerpt,
};
pub use tree::*;
