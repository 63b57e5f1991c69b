//! Finds the fields and the lists of a reply. Like rows are taken together.

use std::collections::{BTreeMap, BTreeSet};

use foreclick_model::EACH_ROW;
use serde_json::{Map, Value};

const DEEPEST: usize = 8;
const MOST_PLACES: usize = 400;
/// How many rows of a list are looked at, and how many kinds of row.
const MOST_ROWS: usize = 200;
const MOST_KINDS: usize = 4;
/// The fields by which servers tell the members of a union apart.
const DISCRIMINATORS: [&str; 5] = ["__typename", "kind", "state", "status", "type"];

pub type Fields = Map<String, Value>;

pub struct Place<'a> {
    /// It may hold [`EACH_ROW`].
    pub path: Vec<String>,
    /// The path of `value`, with indexes.
    pub exact_path: Vec<String>,
    /// The first that is not null or an empty list, if any is.
    pub value: &'a Value,
    /// The object that has it as a field.
    pub holder: Option<&'a Fields>,
}

impl Place<'_> {
    pub fn key(&self) -> Option<&str> {
        self.path.last().filter(|_| self.holder.is_some()).map(String::as_str)
    }

    /// The name under which the holder, or the list of holders, lies.
    pub fn name_of_holder(&self) -> Option<&str> {
        self.exact_path.iter().rev().skip(1).find(|part| !is_an_index(part)).map(String::as_str)
    }

    pub fn is_in_a_row(&self) -> bool {
        self.exact_path.iter().any(|part| is_an_index(part))
    }
}

fn is_an_index(part: &str) -> bool {
    part.parse::<usize>().is_ok()
}

/// The values of an object's discriminators. Objects that differ in them may differ in all else.
pub fn tag_of(fields: &Fields) -> String {
    DISCRIMINATORS.iter().filter_map(|key| fields.get(*key)?.as_str()).collect::<Vec<_>>().join(" ")
}

struct Found<'a> {
    exact_path: Vec<String>,
    value: &'a Value,
    holder: Option<&'a Fields>,
}

fn extended(path: &[String], part: &str) -> Vec<String> {
    [path, &[part.to_owned()]].concat()
}

pub fn places(json: &Value) -> Vec<Place<'_>> {
    let mut all = Vec::new();
    visit(Vec::new(), &[Found { exact_path: Vec::new(), value: json, holder: None }], &mut all);
    all
}

fn visit<'a>(path: Vec<String>, found: &[Found<'a>], all: &mut Vec<Place<'a>>) {
    let is_filled = |it: &&Found| !it.value.is_null() && !it.value.as_array().is_some_and(Vec::is_empty);
    let Some(Found { exact_path, value, holder }) = found.iter().find(is_filled) else { return };
    if all.len() >= MOST_PLACES || path.len() > DEEPEST {
        return;
    }
    all.push(Place { path: path.clone(), exact_path: exact_path.clone(), value, holder: *holder });

    let (mut by_key, mut rows) = (BTreeMap::<&str, Vec<Found>>::new(), Vec::new());
    for Found { exact_path, value, .. } in found {
        for (key, field) in value.as_object().into_iter().flatten() {
            let own =
                Found { exact_path: extended(exact_path, key), value: field, holder: value.as_object() };
            by_key.entry(key).or_default().push(own);
        }
        for (index, row) in value.as_array().into_iter().flatten().enumerate().take(MOST_ROWS - rows.len()) {
            rows.push(Found {
                exact_path: extended(exact_path, &index.to_string()),
                value: row,
                holder: None,
            });
        }
    }
    for (key, fields) in by_key {
        visit(extended(&path, key), &fields, all);
    }
    let kind = |row: &Found<'a>| row.value.as_object().map(|it| (tag_of(it), Vec::from_iter(it.keys())));
    if rows.windows(2).all(|pair| kind(&pair[0]) == kind(&pair[1])) {
        return visit(extended(&path, EACH_ROW), &rows, all);
    }
    let mut kinds = BTreeSet::new();
    for row in rows {
        if kinds.len() < MOST_KINDS && kinds.insert(kind(&row)) {
            visit(row.exact_path.clone(), &[row], all);
        }
    }
}
