//! Rewrites HTML and JavaScript so that a page's state can be read.
//!
//! Reflection does not show what a closure has captured, or an object's `#private` members. A
//! rewritten script leaves *readers* for both, and says when it is entered. It copies nothing: a
//! reader runs only when a snapshot asks.
//!
//! To instrument a page:
//!
//! 1. Evaluate [`HOOKS`] in each new document, before any other script.
//! 2. Pass each script through [`instrument_script`], and each document through [`rewrite_document`]
//!    with [`instrument_inline`]. Serve the results as UTF-8.
//! 3. Read the page through the global `__foreclick`. `js/reader.d.ts` documents it.
//! 4. Map the frames of a stack back with [`inline_script_id`] and [`PositionMap`], and an error's
//!    message with [`original_message`].
//!
//! Functions, scopes and slots have the numbers that `foreclick-syntax` gives them.

mod document;
mod emit;
mod positions;
mod rewrite;
mod script;
mod splice;
mod watch;

pub use document::{InlineScript, rewrite_document, rewrite_document_with};
pub use foreclick_syntax::{MOST_SCRIPT_BYTES, ParseError};
pub use positions::PositionMap;
pub use rewrite::original_message;
pub use script::{
    BranchSite, Exits, Instrumented, inline_script_id, instrument_inline, instrument_recorded,
    instrument_script, instrument_watching, splice_watch,
};

/// A classic script that defines the non-enumerable global `__foreclick`, unless it exists.
pub const HOOKS: &str = include_str!("../js/hooks.js");
