//! What one scan hands on to the next, and scans of what has changed.

use std::fs;
use std::process::Command;

use foreclick_model::{ChangedCode, Reach, Report};
use serde_json::json;

use crate::harness::Sandbox;
use crate::nightly::scan;

/// No scan can guess the word, since only its hash is in the code.
const APP: &str =
    "const sum = (text) => [...text].reduce((all, it) => (all * 131071 + it.charCodeAt(0)) % 1000000007, 7);
word.oninput = function tryWord() {
  if (sum(word.value) === SUM) vault.hidden = false;
};
vault.onclick = function openVault() {
  document.title = 'Open';
};
function spare() {
  return 1;
}
";

fn write_app(sandbox: &Sandbox, changes: &[(&str, &str)]) {
    let sum = "quince jelly".chars().fold(7, |all, it| (all * 131_071 + it as u64) % 1_000_000_007);
    let script =
        changes.iter().fold(APP.replace("SUM", &sum.to_string()), |text, (from, to)| text.replace(from, to));
    fs::create_dir_all(sandbox.path("app")).unwrap();
    fs::write(sandbox.path("app/app.js"), script).unwrap();
    let page = "<input id=word><button id=vault hidden>Vault</button><script src=app.js></script>";
    fs::write(sandbox.path("app/index.html"), page).unwrap();
    let steps = json!([
        { "type": "change", "selectors": ["#word"], "value": "quince jelly" },
        { "type": "click", "selectors": ["#vault"] },
    ]);
    fs::write(sandbox.path("steps.json"), json!({ "steps": steps }).to_string()).unwrap();
}

fn has_opened(report: &Report) -> bool {
    let mut functions = report.coverage.iter().flat_map(|file| &file.functions);
    functions.any(|it| it.name.as_deref() == Some("openVault") && it.reach == Reach::Run)
}

#[test]
fn a_scan_goes_where_an_earlier_one_has_been_by_a_database_a_file_or_merged_shards() {
    let sandbox = Sandbox::new();
    write_app(&sandbox, &[]);
    scan(&sandbox, "app", &["--no-explore", "--db=empty.db"]);
    fs::rename(sandbox.path("report.json"), sandbox.path("empty.json")).unwrap();
    let first = scan(&sandbox, "app", &["--events", "steps.json", "--baseline=empty.json"]).1;
    assert!(has_opened(&first) && first.stats.branches_in_corpus > 0, "{first:#?}");
    fs::rename(sandbox.path("report.json"), sandbox.path("first.json")).unwrap();
    assert!(!has_opened(&scan(&sandbox, "app", &["--no-corpus"]).1));
    assert!(has_opened(&scan(&sandbox, "app", &[]).1));

    for (shard, file) in [("1/2", "1.json"), ("2/2", "2.json")] {
        scan(&sandbox, "app", &["--db=other.db", "--baseline=first.json", "--shard", shard]);
        fs::rename(sandbox.path("report.json"), sandbox.path(file)).unwrap();
    }
    assert_eq!(sandbox.run(&["merge", "1.json", "2.json", "--db=other.db"]).status, Some(0));
    assert!(has_opened(&scan(&sandbox, "app", &["--db=other.db"]).1));
}

#[test]
fn a_scan_of_a_diff_says_which_changed_functions_ran() {
    let sandbox = Sandbox::new();
    write_app(&sandbox, &[]);
    for arguments in ["init", "add .", "-c user.name=test -c user.email=test@example.test commit -m Begin"] {
        let git = Command::new("git").current_dir(sandbox.path("app")).args(arguments.split(' ')).output();
        assert!(git.unwrap().status.success());
    }
    scan(&sandbox, "app", &["--events", "steps.json"]);
    write_app(&sandbox, &[("'Open'", "window.hoard.name"), ("return 1", "return 2")]);
    fs::write(sandbox.path("app/server.js"), "listen();").unwrap();
    let (status, report) = scan(&sandbox, "app", &["--changed", "HEAD"]);
    let outline = |it: &ChangedCode| (it.line, it.reach.map(|reach| reach == Reach::Run));
    assert_eq!(
        Vec::from_iter(report.changed.iter().flatten().map(outline)),
        [(5, Some(true)), (8, Some(false)), (1, None)]
    );
    assert!(status == 1 && report.findings[0].proof.is_some());
    sandbox.scan("app", &["--changed=--output=x"]).assert_fails_with("cannot compare with", "--changed");
}
