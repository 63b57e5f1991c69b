//! The top modules of the crate must not import each other in a circle.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

fn code_under(path: &Path) -> String {
    match fs::read_dir(path) {
        Ok(entries) => entries.map(|entry| code_under(&entry.unwrap().path())).collect(),
        Err(_) if path.ends_with("tests.rs") => String::new(),
        Err(_) => fs::read_to_string(path).unwrap(),
    }
}

#[test]
fn the_top_modules_form_no_cycle() {
    let mut imports = BTreeMap::new();
    for entry in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/src")).unwrap() {
        let path = entry.unwrap().path();
        let (module, code) = (path.file_stem().unwrap().to_str().unwrap().to_owned(), code_under(&path));
        let first_word =
            |rest: &str| rest.split(|it: char| !it.is_alphanumeric() && it != '_').next().unwrap().to_owned();
        let used: BTreeSet<String> =
            code.split("crate::").skip(1).map(first_word).filter(|it| *it != module).collect();
        imports.insert(module, used);
    }
    for (module, used) in &imports {
        // What comes through the root, or in braces, would hide where it is from.
        assert!(used.iter().all(|it| imports.contains_key(it)), "{module} must name the modules of {used:?}");
    }
    while let Some(leaf) = imports.iter().find(|(_, used)| used.is_empty()).map(|(module, _)| module.clone())
    {
        imports.remove(&leaf);
        imports.values_mut().for_each(|used| _ = used.remove(&leaf));
    }
    assert!(imports.is_empty(), "these are on a cycle, or import one: {imports:#?}");
}
