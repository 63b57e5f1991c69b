//! End-to-end tests: the binary, a real Chromium, and apps served on loopback.

mod bad_input;
mod browsers;
mod bundles;
mod cases;
mod check;
mod clean_up;
mod config;
mod confirmation;
mod corpus;
mod dashboard;
#[path = "../../store/tests/store/databases.rs"]
#[allow(unused, reason = "the store's own tests use the rest")]
mod databases;
mod events;
mod explain;
mod export;
mod faults;
mod flows;
mod frameworks;
mod harness;
mod init;
mod invariants;
mod large;
mod limits;
mod loading;
mod login;
mod next;
mod nightly;
mod oracle;
mod outside;
mod package;
mod pages;
#[path = "../../export/tests/support/runner.rs"]
mod playwright;
mod replay;
mod reset;
mod routes;
mod safety;
mod scans;
mod secrets;
mod silent;
mod statuses;
mod storage;
mod traces;
