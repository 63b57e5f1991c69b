//! Builds units from small recordings that are written out here.

mod calls;
mod fixture;
mod heaps;
mod pieces;
mod starts;
mod waiting;
