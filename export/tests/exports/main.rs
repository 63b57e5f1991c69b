//! Exports of findings that are made up here, for the app in `fixtures/`, given to the tools that they are for.

mod cases;
mod playwright;
mod recorder;
#[path = "../support/runner.rs"]
mod runner;
