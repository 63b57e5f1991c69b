//! What Rust and the models must agree on.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use foreclick_domain::slots::{self, Holder};

fn models() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../models")
}

/// With `UPDATE` set, as by `make generate`, it writes the file instead.
#[track_caller]
fn assert_is_current(file: &str, text: &str) {
    let path = models().join(file);
    if std::env::var_os("UPDATE").is_some_and(|it| it == "1") {
        fs::write(&path, text).unwrap();
    }
    assert!(fs::read_to_string(&path).unwrap() == text, "{file} is out of date: run `make generate`");
}

#[test]
fn the_declarations_of_slots_are_those_of_the_table() {
    assert_is_current("slots.d.ts", &slots::declarations());
}

#[test]
fn the_models_use_each_shared_slot_and_no_private_one() {
    let read = |name: &str| fs::read_to_string(models().join(name)).unwrap();
    let code: String = (read("files.txt") + &read("node/files.txt")).split_whitespace().map(read).collect();
    let used: HashSet<&str> =
        code.split('$').filter_map(|rest| rest.split(|it: char| !it.is_alphanumeric()).next()).collect();
    let is_astray = |slot: &&slots::Slot| used.contains(slot.name) == slot.holders.contains(&Holder::Private);
    assert_eq!(Vec::from_iter(slots::ALL.iter().filter(is_astray).map(|slot| slot.name)), [""; 0]);
}
