//! What the app's code reads of objects, and what it tests.

use std::collections::{BTreeSet, HashMap, HashSet};

use foreclick_model::Change;
use serde_json::Value;

use crate::places::Place;

/// What a test of a field tells apart from its usual values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Test {
    /// `?.`, `??`, or a comparison with null.
    Null,
    Undefined,
    /// Whether it is truthy. A text may then only be empty, and a number zero.
    Truth,
}

/// One test, with what shows which kind of object it is made on.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Tested {
    test: Test,
    /// The last name in the expression for the object.
    object: String,
    /// The other properties that the same function reads of it.
    others: BTreeSet<String>,
}

#[derive(Default)]
pub struct Uses {
    read: HashSet<String>,
    relied_on: HashSet<String>,
    tests: HashMap<String, BTreeSet<Tested>>,
}

impl Uses {
    /// `is_relied_on` if the value is at once called, computed with or read from.
    pub fn add_read(&mut self, name: &str, is_relied_on: bool) {
        self.read.insert(name.to_owned());
        if is_relied_on {
            self.relied_on.insert(name.to_owned());
        }
    }

    /// `object` is the last name of the expression that has the field, and `others` are read of it in the same function.
    pub fn add_test(&mut self, field: &str, test: Test, object: &str, others: BTreeSet<String>) {
        let tested = Tested { test, object: object.to_lowercase(), others };
        self.tests.entry(field.to_owned()).or_default().insert(tested);
    }

    pub(crate) fn reads(&self, name: &str) -> bool {
        self.read.contains(name)
    }

    pub(crate) fn relies_on(&self, name: &str) -> bool {
        self.relied_on.contains(name)
    }

    /// What the app tests for in this field of such an object.
    pub(crate) fn changes(&self, place: &Place) -> Vec<Change> {
        let (Some(key), Some(holder)) = (place.key(), place.holder) else { return Vec::new() };
        let name = place.name_of_holder().map(str::to_lowercase).unwrap_or_default();
        let is_of_this_kind = |it: &&Tested| {
            let fitting = it.others.iter().filter(|other| holder.contains_key(*other)).count();
            // `data` and `result` are names of anything, also of what a library has not loaded yet.
            let is_named_so = !["", "data", "result"].contains(&it.object.as_str())
                && name.strip_prefix(&it.object).is_some_and(|rest| ["", "s", "es"].contains(&rest));
            (fitting > 0 || is_named_so) && fitting * 3 >= it.others.len() * 2
        };
        let mut changes = Vec::new();
        for Tested { test, .. } in self.tests.get(key).into_iter().flatten().filter(is_of_this_kind) {
            let change = match (test, place.value) {
                (Test::Null, _) | (Test::Truth, Value::Object(_) | Value::Array(_)) => Change::null(),
                (Test::Undefined, _) => Change::Remove,
                (Test::Truth, Value::String(_)) => Change::Set { json: "\"\"".into() },
                (Test::Truth, _) => continue,
            };
            if !changes.contains(&change) {
                changes.push(change);
            }
        }
        changes
    }
}
