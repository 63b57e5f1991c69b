//! The methods of strings.

mod collation;
pub(super) mod part;
pub(super) mod search;
pub(super) mod transform;
