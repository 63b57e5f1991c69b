//! The analysis of whole Node.js programs.

mod conformance;
mod policies;
mod rules;
mod support;

use std::path::{Path, PathBuf};

/// The files in a folder of the fixtures. Set `SNIPPET` to part of a name to run only some.
fn programs(folder: &str) -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/node").join(folder);
    let wanted = std::env::var("SNIPPET").unwrap_or_default();
    let all = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut paths: Vec<_> = all.filter(|it| it.is_file() && it.to_string_lossy().contains(&wanted)).collect();
    paths.sort();
    assert!(!paths.is_empty());
    paths
}
