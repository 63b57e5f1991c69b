//! The web platform's events and their targets, from a table that is generated from the specifications.

use std::collections::BTreeMap;
use std::sync::LazyLock;

static TARGETS: LazyLock<BTreeMap<&str, &str>> = LazyLock::new(|| {
    include_str!("../data/events.txt").lines().skip(1).filter_map(|line| line.split_once(' ')).collect()
});

pub fn event_types() -> impl Iterator<Item = &'static str> {
    TARGETS.keys().copied()
}

/// The interfaces that the browser sends an event of this type to, each with whether it bubbles from there.
pub fn event_targets(event_type: &str) -> Option<Vec<(&'static str, bool)>> {
    let words = TARGETS.get(event_type)?.split(' ');
    Some(words.map(|word| (word.trim_end_matches('^'), word.ends_with('^'))).collect())
}
