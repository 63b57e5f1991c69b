//! End-to-end tests: the binary, a real Chromium, and apps served on loopback.

mod bad_input;
mod browsers;
mod bundles;
mod cases;
mod check;
mod clean_up;
mod config;
mod confirmation;
mod dashboard;
mod events;
mod explain;
mod export;
mod faults;
mod flows;
mod frameworks;
mod harness;
mod init;
mod large;
mod limits;
mod loading;
mod login;
mod next;
mod nightly;
mod oracle;
mod outside;
mod pages;
#[path = "../../export/tests/support/runner.rs"]
mod playwright;
mod replay;
mod reset;
mod routes;
mod safety;
mod scans;
mod storage;
