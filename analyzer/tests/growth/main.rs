//! An analysis that grows with its recording, and one that starts from what an earlier one has stored.

mod fixture;
mod slices;
mod store;
