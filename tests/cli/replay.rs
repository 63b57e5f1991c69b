//! `foreclick replay` on an app that changes after its scan.

use std::fs;

use foreclick_model::Rule;

use crate::harness::{Sandbox, fixture};

#[test]
fn a_replay_tells_a_fix_from_the_bug_and_from_another_app() {
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("app")).unwrap();
    let edit = |edits: &[(&str, &str)]| {
        for name in ["index.html", "draft.js"] {
            let text = fs::read_to_string(fixture(&format!("draft/{name}"))).unwrap();
            let text = edits.iter().fold(text, |text, (from, to)| text.replace(from, to));
            fs::write(sandbox.path("app").join(name), text).unwrap();
        }
    };
    edit(&[]);
    let report = sandbox.report("app", &[]);
    let id = |rule| report.findings.iter().find(|finding| finding.rule == rule).unwrap().id.as_str();
    let (crash, sum) = (id(Rule::NullAccess), id(Rule::UndefinedConversion));

    let moved = ("const prices", "// Three\n// more\n// lines\nconst prices");
    for (id, edits, status, words) in [
        (&crash[..8], &[moved][..], 1, "app/draft.js:13:"),
        (crash, &[moved, ("draft.words", "draft?.words")], 0, "no longer cause the error"),
        (crash, &[("draft = null;", "draft = null; element('save').disabled = true;")], 0, "is disabled"),
        (crash, &[("draft = null;", "draft = null; element('save').remove();")], 0, "is not on the page"),
        (crash, &[("\"save\"", "\"keep\"")], 2, "\"click #save\" cannot be performed"),
        (crash, &[("let draft", "let let draft")], 2, "draft.js does not run"),
        (sum, &[moved], 1, "app/draft.js:18:"),
        (sum, &[("letter: 2", "price: 2")], 0, "`postage` no longer goes wrong"),
        (sum, &[("1 + postage", "1 + (postage ?? 0)")], 0, "no longer uses `postage`"),
    ] {
        edit(edits);
        let outcome = sandbox.run(&["replay", id, "--offline"]);
        let text = if status == 2 { &outcome.stderr } else { &outcome.stdout };
        assert!(outcome.status == Some(status) && text.contains(words), "{edits:?}: {outcome:#?}");
    }

    let elsewhere = |name| sandbox.run(&["replay", crash, "--offline", "--target", &fixture(name)]);
    assert_eq!(elsewhere("draft").status, Some(1));
    elsewhere("counter").assert_fails_with("\"click #discard\" cannot be performed", "same app");
    fs::remove_dir_all(sandbox.path("app")).unwrap();
    sandbox.run(&["replay", crash]).assert_fails_with("has moved", "--target");
    sandbox.run(&["replay", "nothing"]).assert_fails_with("no stored scan has", "--db");
    if cfg!(target_os = "linux") {
        sandbox.run(&["replay", crash, "--headed"]).assert_fails_with("no display", "--headed");
    }
}

#[test]
fn a_replay_needs_a_stored_scan() {
    let sandbox = Sandbox::new();
    sandbox.run(&["replay", "9f2c41d07a3b"]).assert_fails_with("scans.db", "scan");
    assert!(!sandbox.path(".foreclick").exists());
}
