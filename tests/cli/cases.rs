//! One cheap and steady case of each group of `tests/cases`. `make cases` runs them all.

use std::process::Command;

use crate::harness::in_repository;

/// This is twice the budget of the table, since the build is not optimised and other tests run beside it.
const BUDGET: u32 = 40;

/// Scans a case or one version of it, and compares the results with `tests/cases/results.txt`.
#[track_caller]
fn assert_as_in_the_table(choice: &str, budget: u32) {
    let output = Command::new("node")
        .arg(in_repository("scripts/cases/main.mjs"))
        .args(["--bin", env!("CARGO_BIN_EXE_foreclick"), "--budget", &budget.to_string(), "--only", choice])
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&[output.stdout, output.stderr].concat()));
}

#[test]
fn clean() {
    assert_as_in_the_table("clean/bike-hire", BUDGET);
}

#[test]
fn events() {
    assert_as_in_the_table("events/order-bus", BUDGET);
}

#[test]
fn feedback() {
    assert_as_in_the_table("feedback/fuel-prices/bug", BUDGET);
}

#[test]
fn flows() {
    assert_as_in_the_table("flows/return-link", BUDGET);
}

#[test]
fn inputs() {
    assert_as_in_the_table("inputs/league-table", BUDGET);
}

/// Whether a bug of this group is found in time depends on the machine, but a fix is quiet on any.
#[test]
fn libraries() {
    assert_as_in_the_table("libraries/standup-notes/fixed", BUDGET / 2);
}

#[test]
fn order() {
    assert_as_in_the_table("order/wine-cellar/bug", BUDGET);
}
