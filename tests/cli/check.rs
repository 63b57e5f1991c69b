//! `foreclick check`, and `scan --whole-program`.

use std::fs;
use std::path::Path;

use foreclick_model::{Confidence, EdgeKind, Report, Rule};
use serde_json::Value;

use crate::harness::{Sandbox, in_repository};

fn check(sandbox: &Sandbox, arguments: &[&str]) -> Report {
    sandbox.run(&[&["check", "--json", "-", "--budget", "600"], arguments].concat()).report()
}

fn shown(report: &Report) -> Vec<(Rule, &str, u32)> {
    let findings = report.findings.iter().filter(|finding| finding.is_shown());
    findings.map(|it| (it.rule, &*it.location.file, it.location.line)).collect()
}

fn lay_over(sandbox: &Sandbox, from: &Path, to: &Path) {
    fs::create_dir_all(sandbox.path(to)).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        match entry.path().is_dir() {
            true => lay_over(sandbox, &entry.path(), &to.join(entry.file_name())),
            false => _ = fs::copy(entry.path(), sandbox.path(to.join(entry.file_name()))).unwrap(),
        }
    }
}

#[test]
fn each_case_has_its_bug_until_that_is_fixed() {
    for folder in fs::read_dir(in_repository("tests/cases/node")).unwrap().map(|entry| entry.unwrap().path())
    {
        let case: Value = serde_json::from_slice(&fs::read(folder.join("case.json")).unwrap()).unwrap();
        let (sandbox, entry) = (Sandbox::new(), [case["entry"].as_str().unwrap()]);
        let mut ids = Vec::new();
        if let Some(rule) = case["rule"].as_str().and_then(Rule::from_name) {
            lay_over(&sandbox, &folder.join("bug"), Path::new(""));
            let report = check(&sandbox, &entry);
            let bug = (rule, case["file"].as_str().unwrap(), case["line"].as_u64().unwrap() as u32);
            assert!(shown(&report).contains(&bug), "{}: {:?}", folder.display(), shown(&report));
            ids.extend(report.findings.into_iter().filter(|it| it.is_shown()).map(|it| it.id));
        }
        lay_over(&sandbox, &folder.join(if ids.is_empty() { "app" } else { "fixed" }), Path::new(""));
        let report = check(&sandbox, &entry);
        assert_eq!(shown(&report), [], "{}", folder.display());
        let is_fixed = |id: &String| report.fixed.iter().any(|it| it.finding.id == *id);
        assert!(
            !report.is_exhaustive || ids.iter().all(is_fixed),
            "{}: {:?}",
            folder.display(),
            report.unchecked
        );
    }
}

#[test]
fn the_config_file_declares_a_bus_and_a_finding_has_no_replay() {
    let sandbox = Sandbox::new();
    let text =
        "const hub = require('./' + ['hub'][0]);\nhub.tell('open');\nhub.when('open', function greet() {});";
    fs::write(sandbox.path("main.js"), text).unwrap();
    fs::write(
        sandbox.path("hub.js"),
        "const all = {};\nexports.when = (a, b) => { all[a] = b; };\nexports.tell = (a) => all[a]?.();",
    )
    .unwrap();
    assert_eq!(shown(&check(&sandbox, &["main.js"])), []);

    let config = "[check]\nentry = 'main.js'\nregister = ['hub.when']\nemit = ['hub.tell']";
    fs::write(sandbox.path("foreclick.toml"), config).unwrap();
    let report = check(&sandbox, &[]);
    assert_eq!(shown(&report), [(Rule::DeadEmit, "main.js", 2), (Rule::DeadListener, "main.js", 3)]);
    assert!(report.coverage.iter().any(|it| it.file == "hub.js"), "the computed name was not followed");
    assert!(report.event_graph.edges.iter().any(|it| it.kind == EdgeKind::Listen && it.label == "open"));
    let id = &report.findings[0].id;
    sandbox.run(&["replay", id]).assert_fails_with("Node.js program", "check again");
    sandbox.run(&["export", id]).assert_fails_with("Node.js program", "no steps for a browser");
}

#[test]
fn only_a_broken_entry_is_fatal() {
    let sandbox = Sandbox::new();
    sandbox.run(&["check", "main.js"]).assert_fails_with("there is no file", "main.js");
    fs::write(sandbox.path("main.js"), "\nlet = = 1;").unwrap();
    sandbox.run(&["check", "main.js"]).assert_fails_with("main.js:2:", "syntax error");

    fs::write(
        sandbox.path("app.js"),
        "require('./main');\nrequire('./gone').start();\nconst a = null;\na.b;",
    )
    .unwrap();
    let outcome = sandbox.run(&["check", "app.js"]);
    assert_eq!(outcome.status, Some(1), "{outcome:#?}");
    for part in ["main.js:2:", "app.js:2:9: cannot resolve `./gone`", "error[null-access]"] {
        assert!(outcome.stdout.contains(part), "{part}: {outcome:#?}");
    }
}

#[test]
fn a_whole_page_is_analysed_with_its_handlers_in_any_order() {
    let sandbox = Sandbox::new();
    let page = "<button id=a>a</button><button id=b>b</button><script>
        let cart = { items: [] };
        a.addEventListener('click', () => { cart = null; });
        b.addEventListener('click', () => { document.title = cart.items.length; });
        </script>";
    fs::write(sandbox.path("index.html"), page).unwrap();
    let found = |policy| {
        let report = sandbox.report("index.html", &["--whole-program", "--sensitivity", policy]);
        assert_eq!((report.stats.actions, report.stats.functions_analyzed), (0, 2));
        Vec::from_iter(report.findings.iter().map(|it| (it.rule, it.location.line, it.confidence)))
    };
    assert_eq!(found("listener"), [(Rule::NullAccess, 4, Confidence::Likely)]);
    assert_eq!(found("baseline"), [(Rule::NullAccess, 4, Confidence::Possible)]);
}

#[test]
fn the_globals_are_those_of_the_lowest_version_that_engines_allows() {
    let found_with = |range: &str| {
        let sandbox = Sandbox::new();
        fs::write(sandbox.path("package.json"), format!(r#"{{"engines": {{"node": "{range}"}}}}"#)).unwrap();
        fs::write(
            sandbox.path("main.js"),
            "setTimeout(() => new WebSocket('ws://a'));\nsetTimeout(() => new URLPattern({}));",
        )
        .unwrap();
        Vec::from_iter(shown(&check(&sandbox, &["main.js"])).iter().map(|(_, _, line)| *line))
    };
    assert_eq!([">=20", "^22 || ^24", ">=24"].map(found_with), [vec![1, 2], vec![2], vec![]]);
}

#[test]
fn a_rejection_is_an_error_event_only_where_the_emitter_captures_it() {
    let found_with = |options: &str| {
        let sandbox = Sandbox::new();
        let program = format!(
            "const jobs = new (require('events'))({options});
            jobs.on('error', (error) => console.log(error.message));
            jobs.on('job', async () => {{ throw new Error('full'); }});
            jobs.emit('job');"
        );
        fs::write(sandbox.path("main.js"), program).unwrap();
        shown(&check(&sandbox, &["main.js"])).contains(&(Rule::UncaughtException, "main.js", 3))
    };
    assert_eq!(["", "{ captureRejections: true }"].map(found_with), [true, false]);
}
