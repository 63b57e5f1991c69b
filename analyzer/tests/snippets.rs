//! Runs each script under `tests/snippets` in an empty page. Comments say what to expect:
//!
//! - `// prints: TEXT`: the next line that `console.log` writes, on any path. `…` is an unknown value.
//! - `// likely: RULE` or `// possible: RULE`, with `: MESSAGE` if wanted: an alarm on this line.
//!
//! Any other line of output fails, and so does any other likely alarm but the notes of rules that
//! the script does not name. A script with no alarm to expect must
//! also finish on every path. Set `SNIPPET` to part of a path to run only some.
//!
//! In a folder named `listeners`, the alarms are those of the listeners that the script leaves. In `orders` they
//! are those of the search for event orders, and `// steps: TEXT` on the line before one gives its shortest witness.

use std::fs;
use std::path::{Path, PathBuf};

use foreclick_analyzer::{Ending, Models, Sandbox};
use foreclick_model::{Confidence, ScriptKind, Severity};

fn scripts(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut paths: Vec<_> =
        entries.flat_map(|path| if path.is_dir() { scripts(&path) } else { vec![path] }).collect();
    paths.sort();
    paths
}

fn expectations<'a>(text: &'a str, label: &str) -> Vec<(usize, &'a str)> {
    let marker = format!("// {label}:");
    (1..)
        .zip(text.lines())
        .filter_map(|(number, line)| Some((number, line.split_once(&marker)?.1.trim())))
        .collect()
}

fn problems(path: &Path) -> Vec<String> {
    let text = fs::read_to_string(path).unwrap();
    let is_module = path.extension().is_some_and(|extension| extension == "mjs");
    let sandbox = match Sandbox::new(
        Models::embedded(),
        &text,
        if is_module { ScriptKind::Module } else { ScriptKind::Classic },
    ) {
        Ok(sandbox) => sandbox,
        Err(error) => return vec![error],
    };
    let mut problems = Vec::new();
    let outcome = sandbox.run(20_000_000);
    problems.extend(outcome.unfinished.map(String::from));

    let prints = expectations(&text, "prints");
    let differs = |&index: &usize| {
        prints.get(index).map(|line| line.1) != outcome.output.get(index).map(|line| line.trim())
    };
    if let Some(index) = (0..prints.len().max(outcome.output.len())).find(differs) {
        problems.push(format!(
            "expected output {:?}, got {:?}",
            prints.get(index),
            outcome.output.get(index)
        ));
    }

    let analysis = match path.parent().and_then(Path::file_name).and_then(|name| name.to_str()) {
        Some("listeners") => sandbox.analyze_listeners(),
        Some("orders") => sandbox.analyze_orders(),
        _ => sandbox.analyze(),
    };
    let mut alarms = analysis.alarms;
    alarms.retain(|alarm| alarm.severity != Severity::Note || text.contains(&format!(": {}", alarm.rule)));
    let line = |offset: u32| text[..offset as usize].matches('\n').count() + 1;
    for (number, wanted) in expectations(&text, "steps") {
        let witnesses = alarms.iter().filter(|it| line(it.span.start) == number + 1).map(|it| &it.witness);
        let found = witnesses.min_by_key(|it| it.steps.len()).map(|it| it.sentences().join(", "));
        if found.as_deref() != Some(wanted) {
            problems.push(format!("line {number}: the steps are {found:?}"));
        }
    }
    let mut expects_alarms = false;
    for confidence in [Confidence::Likely, Confidence::Possible] {
        for (number, wanted) in expectations(&text, &confidence.to_string()) {
            expects_alarms = true;
            let found = alarms.iter().find(|alarm| {
                let said = [alarm.rule.to_string(), format!("{}: {}", alarm.rule, alarm.message)];
                alarm.confidence == confidence
                    && line(alarm.span.start) == number
                    && said.iter().any(|said| said == wanted)
            });
            match found.cloned() {
                // The survey and the unit may both meet one cause.
                Some(found) => alarms.retain(|alarm| {
                    alarm.span != found.span && (found.cause.is_none() || alarm.cause != found.cause)
                }),
                None => problems.push(format!("line {number}: no {confidence} {wanted}")),
            }
        }
    }
    for alarm in alarms.iter().filter(|alarm| alarm.confidence == Confidence::Likely) {
        problems.push(format!(
            "line {}: unexpected {}: {}",
            line(alarm.span.start),
            alarm.rule,
            alarm.message
        ));
    }
    for ending in outcome.endings.iter().filter(|_| !expects_alarms) {
        if let Ending::Threw(error) = ending {
            problems.push(format!("a path threw {error}"));
        }
    }
    if prints.is_empty() && !expects_alarms {
        problems.push("it expects nothing".into());
    }
    problems
}

#[test]
fn snippets_do_what_their_comments_say() {
    let wanted = std::env::var("SNIPPET").unwrap_or_default();
    let mut paths = scripts(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/snippets"));
    paths.retain(|path| path.to_string_lossy().contains(&wanted));
    assert!(!paths.is_empty(), "no snippet's path holds {wanted:?}");
    let report = |path: &PathBuf| {
        problems(path)
            .into_iter()
            .map(|problem| format!("{}: {problem}\n", path.display()))
            .collect::<String>()
    };
    let report: String = paths.iter().map(report).collect();
    assert!(report.is_empty(), "\n{report}");
}
