//! End-to-end tests: the binary, a real Chromium, and apps served on loopback.

mod bad_input;
mod clean_up;
mod confirmation;
mod explain;
mod harness;
mod oracle;
mod replay;
mod scans;
mod storage;
