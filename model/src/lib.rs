//! The data that passes between foreclick's stages.
//!
//! The collector writes a [`Recording`], the analyzer an [`Analysis`], and the aggregator merges the
//! two into a [`Report`]. This crate holds no logic beyond what keeps those types consistent.

mod analysis;
mod control_name;
mod corpus;
mod coverage;
mod diff;
mod event_set;
mod flow;
mod footprint;
mod gesture;
mod graph;
mod hazard;
mod history;
mod library;
mod node;
mod picture;
mod proof;
mod record;
mod recording;
mod report;
mod route;
mod rule;
mod script;
mod sign;
mod snapshot;
mod source_map;
mod spec;
mod step;
mod transfer;
mod value;
mod variation;
mod witness;

pub use analysis::*;
pub use control_name::*;
pub use corpus::*;
pub use coverage::*;
pub use diff::*;
pub use event_set::EventSet;
pub use flow::*;
pub use footprint::*;
pub use gesture::*;
pub use graph::*;
pub use hazard::{Hazard, HazardKind};
pub use history::*;
pub use library::*;
pub use node::*;
pub use picture::*;
pub use proof::*;
pub use record::*;
pub use recording::*;
pub use report::*;
pub use route::*;
pub use rule::*;
pub use script::*;
pub use sign::Sign;
pub use snapshot::*;
pub use source_map::*;
pub use spec::Spec;
pub use step::*;
pub use transfer::*;
pub use value::*;
pub use variation::*;
pub use witness::*;
