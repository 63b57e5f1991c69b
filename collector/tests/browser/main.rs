//! Tests that run the collector in a real browser. Each scenario is a folder of `tests/fixtures`.

mod assumptions;
mod coverage;
mod delivery;
mod errors;
mod exploration;
mod faults;
mod launch;
mod names;
mod replay;
mod snapshots;
mod state;
mod support;
mod time;
