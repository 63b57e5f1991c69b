//! The browser as oracle: the analysis of each sampled handler run covers what the browser did.

use std::fs;

use foreclick_analyzer::{Analyzer, Models, Verdict};
use foreclick_model::{Exit, Recording};

use crate::harness::{Outcome, Sandbox, fixture, in_repository};

/// The actions end the exploration, so the runs are the same however slow the machine is.
fn check(sandbox: &Sandbox, target: &str, actions: &str, options: &[&str]) -> Outcome {
    sandbox
        .run(&[&["oracle", target, "--offline", "--budget", "600", "--actions", actions], options].concat())
}

/// The whole numbers in the line that starts so, without its shares.
fn counts(outcome: &Outcome, start: &str) -> Vec<usize> {
    let line = outcome.stdout.lines().find(|line| line.starts_with(start));
    line.unwrap_or_else(|| panic!("{outcome:#?}")).split(' ').filter_map(|word| word.parse().ok()).collect()
}

#[test]
fn the_handlers_of_todomvc_are_covered() {
    let (mut runs, mut covered, mut changes, mut exact) = (0, 0, 0, 0);
    let mut outcomes = Vec::new();
    for app in ["vanillajs", "backbone"] {
        let target = in_repository(&format!("node_modules/todomvc/examples/{app}"));
        let outcome = check(&Sandbox::new(), &target, "40", &[]);
        let (of_runs, of_values) = (counts(&outcome, "handlers:"), counts(&outcome, "  covered runs"));
        assert!(of_runs[0] >= 10, "{app} ran too few handlers: {outcome:#?}");
        let is_explained =
            |line: &str| !line.starts_with("missed") || line.contains("after a skipped library call");
        assert!(outcome.stdout.lines().all(is_explained), "{app} shows a wrong model: {}", outcome.stdout);
        (runs, covered) = (runs + of_runs[0], covered + of_runs[1]);
        (changes, exact) = (changes + of_values[0], exact + of_values[1]);
        outcomes.push(outcome.stdout);
    }
    let outcomes = outcomes.concat();
    assert!(covered * 100 >= runs * 95, "{covered} of {runs} runs are covered:\n{outcomes}");
    // An analysis that made everything opaque would cover every run.
    assert!(exact * 100 >= changes * 60, "{exact} of {changes} values are exact:\n{outcomes}");
}

/// The lines for the runs that are not covered.
fn misses(recording: &Recording, models: &Models) -> Vec<String> {
    let analyzer = Analyzer::with_models(recording, models);
    let verdicts = analyzer.compare(&foreclick_unit_builder::observed_calls(recording, analyzer.realm()));
    let describe = |it: foreclick_analyzer::Comparison| match it.verdict {
        Verdict::Covered(_) => None,
        Verdict::Missed(reason) => Some(format!("{}: {reason}", it.label)),
        Verdict::Unfinished(reason) => Some(format!("{}: {reason}", it.label)),
    };
    verdicts.0.into_iter().filter_map(describe).collect()
}

/// The models, followed by a script that makes them wrong.
fn models_with(mistake: &str) -> Models {
    let read = |name: &str| fs::read_to_string(in_repository(&format!("analyzer/models/{name}"))).unwrap();
    let list = read("files.txt");
    let texts: Vec<(&str, String)> = list.split_whitespace().map(|name| (name, read(name))).collect();
    let files = texts.iter().map(|(name, text)| (*name, text.as_str())).chain([("mistake.js", mistake)]);
    Models::new(&files.collect::<Vec<_>>()).unwrap()
}

#[test]
fn wrong_models_and_wrong_exit_states_are_caught() {
    let sandbox = Sandbox::new();
    let outcome = check(&sandbox, &fixture("effects"), "40", &["--save", "recording.json"]);
    assert_eq!(outcome.status, Some(0), "{outcome:#?}");
    let json = fs::read_to_string(sandbox.path("recording.json")).unwrap();
    let recording: Recording = serde_json::from_str(&json).unwrap();
    let assert_caught = |misses: Vec<String>, handler: &str, difference: &str| {
        let is_wanted = |miss: &String| miss.starts_with(handler) && miss.contains(difference);
        assert!(misses.iter().any(is_wanted), "no miss of `{handler}` at `{difference}` in {misses:#?}");
    };

    for (mistake, handler, difference) in [
        ("Math.max = Math.min", "click #variable", "scope.largest is 7, and the analysis has 3"),
        ("Math.random = () => 2", "click #random", "global.drawn is 0."),
        ("Object.assign = (target) => target", "click #objects", "global.made.first.size is 1"),
        ("Object.assign = (_, source) => source", "click #objects", "is the same object as another"),
        ("Object.freeze = (object) => object", "click #objects", "global.made(extensible) is false"),
        ("Map.prototype.set = () => {}", "click #objects", "global.table"),
        ("Array.prototype.pop = () => {}", "click #objects", "global.stack"),
        ("Element.prototype.append = () => {}", "click #tree", "<#list>.children.length"),
        ("Element.prototype.setAttribute = () => {}", "click #tree", ".attributes.title is \"new\""),
        ("setFieldValue = () => {}", "click #field", "<#name>.value is \"set\""),
        ("Storage.prototype.setItem = () => {}", "click #storage", "page.localStorage.key is \"stored\""),
        ("addListener = () => {}", "click #listener", "<#list>.listeners.length is 1"),
        ("Event.prototype.preventDefault = () => {}", "click #listener", "event."),
        ("globalThis.setTimeout = () => {}", "click #timer", "global.timer is "),
        ("Math.abs = () => 0", "click #compiled", "global.result is 4"),
        ("Map.prototype.keys = Map.prototype.values", "click #iterator", "global.result[0] is \"key\""),
        ("JSON.parse = () => {}", "click #failure", "the call threw, and no path did"),
        ("JSON.stringify = () => { throw 1; }", "click #waiting", "global.progress is \"1\""),
        ("Math.max = () => { throw 1; }", "click #variable", "the call returned, and no path did"),
        ("Math.max = () => { for (;;); }", "click #variable", "it ran out of steps"),
    ] {
        assert_caught(misses(&recording, &models_with(mistake)), handler, difference);
    }

    let forged = serde_json::from_str(&json.replace("[\"key\",\"stored\"]", "[\"key\",\"forged\"]")).unwrap();
    assert_caught(misses(&forged, Models::embedded()), "click #storage", "is \"forged\"");
    let mut forged = recording;
    for snapshot in forged.pages.iter_mut().flat_map(|page| &mut page.snapshots) {
        snapshot.exit = snapshot.exit.map(|_| Exit::Returned);
    }
    assert_caught(
        misses(&forged, Models::embedded()),
        "click #failure",
        "the call returned, and no path did",
    );
}
