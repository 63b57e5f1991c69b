//! End-to-end tests: the binary, a real Chromium, and apps served on loopback.

mod bad_input;
mod clean_up;
mod confirmation;
mod explain;
mod export;
mod harness;
mod oracle;
#[path = "../../export/tests/support/runner.rs"]
mod playwright;
mod replay;
mod scans;
mod storage;
